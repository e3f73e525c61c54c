#pragma once

#include <QTimer>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace brezza {

/// Computes off the window's thread. A new job replaces one that has not begun.
class Worker {
 public:
  /// A job must not throw. What it returns is called on the window's thread, unless a newer result is ready.
  using Job = std::function<std::function<void()>()>;

  Worker();
  ~Worker();

  void submit(Job job);
  /// True until the last job's result has been delivered.
  bool busy() const { return delivered_ != submitted_; }

 private:
  void serve();
  void deliver();

  QTimer delivery_;
  std::mutex mutex_;
  std::condition_variable wake_;
  Job waiting_;
  std::function<void()> result_;
  long submitted_ = 0;
  long finished_ = 0;
  long delivered_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace brezza
