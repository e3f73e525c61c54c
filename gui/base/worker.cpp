#include "gui/base/worker.hpp"

#include <utility>

namespace brezza {

Worker::Worker() : thread_([this] { serve(); }) {
  delivery_.setSingleShot(true);
  delivery_.callOnTimeout([this] { deliver(); });
}

Worker::~Worker() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Worker::submit(Job job) {
  {
    const std::lock_guard lock(mutex_);
    waiting_ = std::move(job);
    ++submitted_;
  }
  wake_.notify_one();
}

void Worker::serve() {
  while (true) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return closing_ || waiting_; });
    if (closing_) return;
    const Job job = std::exchange(waiting_, nullptr);
    const long number = submitted_;
    lock.unlock();
    std::function<void()> result = job();
    lock.lock();
    result_ = std::move(result);
    finished_ = number;
    QMetaObject::invokeMethod(&delivery_, "start", Qt::QueuedConnection);
  }
}

void Worker::deliver() {
  std::unique_lock lock(mutex_);
  const std::function<void()> result = std::exchange(result_, nullptr);
  delivered_ = finished_;
  lock.unlock();
  if (result) result();
}

}  // namespace brezza
