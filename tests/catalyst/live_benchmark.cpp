// What streaming costs the solver's thread. Two copies of a case, one of them with --live, take turns of
// forty steps, so that both meet the same load on the machine.

#include <fcntl.h>
#include <sys/wait.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>

#include "catalyst/sender.hpp"
#include "solver/base/process.hpp"
#include "solver/case/read_case.hpp"
#include "tests/catalyst/private_network.hpp"

using namespace brezza;

namespace {

constexpr int turns = 15;
constexpr int steps_a_turn = 40;

double take_turn(Run& run) {
  usleep(500000);  // lets the last frame of the turn before arrive
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps_a_turn; ++step) run.step();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void measure(const Case& settings, bool with_client) {
  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  const Command client{
      find_on_path("pvpython").value_or(""), {TEST_FOLDER "/live_client.py", "22222", "watch"}, {}, {}};
  const pid_t process = with_client ? start_child(client, nowhere.get(), nowhere.get()) : -1;
  CatalystOptions options;
  options.live = default_live_address;
  const auto sender = start_catalyst(options);
  for (int wait = 0; with_client && wait < 600 && sender->status().live != LiveState::connected; ++wait)
    usleep(100000);

  Run plain(settings, {std::nullopt, false, false, 1, {}});
  Run live(settings, {std::nullopt, false, false, 1, {sender.get()}});
  std::vector<double> ratios;
  ratios.reserve(turns);
  double live_seconds = 0;
  for (int turn = 0; turn < turns; ++turn) {
    const double seconds = take_turn(live);
    live_seconds += seconds;
    ratios.push_back(seconds / take_turn(plain));
  }
  std::sort(ratios.begin(), ratios.end());
  live.stop();
  std::printf("%-17s %ld frames in %ld steps; in the sender %.2f %% of the time; median turn %+.1f %%\n",
              with_client ? "a client watches:" : "nobody listens:", sender->status().live_frames,
              live.summary().steps, 100 * live.summary().phase_seconds.at("observers") / live_seconds,
              100 * (ratios[turns / 2] - 1));
  if (process > 0 && kill(process, SIGKILL) == 0) waitpid(process, nullptr, 0);
}

}  // namespace

int main(int count, char** arguments) {
  if (!testing::enter_private_network()) {
    std::puts("This benchmark needs a private network namespace, which the system does not allow.");
    return 1;
  }
  const Case settings = count > 1 ? read_case(arguments[1], {arguments + 2, arguments + count})
                                  : read_case("cold-bubble", {"mesh.cells=[50,100]", "time.step=0.08"});
  measure(settings, false);
  measure(settings, true);
}
