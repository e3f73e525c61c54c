#include "app/interruption.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "app/commands.hpp"

namespace brezza {
namespace {

std::atomic<std::time_t> first_signal_time{0};

/// The first signal asks for a checkpoint after the present step. A Ctrl-C some seconds later ends the
/// program at once; one that comes sooner is likely the same signal again, sent to the process group.
void on_signal(int signal) {
  std::time_t first = 0;
  const std::time_t now = std::time(nullptr);
  if (!first_signal_time.compare_exchange_strong(first, now) && signal == SIGINT && now - first >= 3) {
    _exit(exit_interrupted);
  }
}

}  // namespace

bool interrupted() {
  return first_signal_time != 0;
}

void handle_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // unless under nohup
  // A closed pipe must not end the run, and a file-size limit is reported like a full disk.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace brezza
