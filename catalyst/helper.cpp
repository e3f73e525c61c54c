#include "catalyst/helper.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <utility>

#include "solver/output/vtk_grid.hpp"

#include "catalyst/support_file.hpp"

namespace brezza {
namespace {

constexpr int poll_milliseconds = 50;
constexpr std::size_t longest_output_line = 1 << 14;

std::string moment_line(const std::string& word, const Snapshot& snapshot) {
  return word + ' ' + std::to_string(snapshot.step) + ' ' + number_text(snapshot.time) + '\n';
}

/// True once the process has ended. It stays a zombie, so its number cannot pass to another.
bool has_ended(pid_t process) {
  siginfo_t state{};
  return waitid(P_PID, process, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0;
}

}  // namespace

Helper::Helper(const std::string& task, const std::string& subject, const std::filesystem::path& folder,
               Output on_output, const std::atomic<bool>& abandoned)
    : on_output_(std::move(on_output)), abandoned_(abandoned) {
  const std::optional<std::filesystem::path> program = find_on_path("pvbatch");
  if (!program) throw HelperGone("could not start: pvbatch is missing");
  // pvbatch would take a script's arguments for options of its own, so they go in the environment.
  const Command command{*program,
                        {"--disable-registry", support_file("helper.py")},
                        {{"BREZZA_HELPER_TASK", task}, {"BREZZA_HELPER_SUBJECT", subject}, {"TERM", "dumb"}},
                        folder};
  std::array<int, 2> sockets{-1, -1};
  std::array<int, 2> pipe{-1, -1};
  const bool connected = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets.data()) == 0 &&
                         pipe2(pipe.data(), O_CLOEXEC) == 0;
  channel_ = Descriptor(sockets[0]);
  output_ = Descriptor(pipe[0]);
  const Descriptor its_channel(sockets[1]);
  const Descriptor its_output(pipe[1]);
  if (connected) process_ = start_child(command, its_output.get(), its_channel.get());
  if (process_ < 0) throw HelperGone(std::string("could not start: ") + std::strerror(errno));
  fcntl(output_.get(), F_SETFL, O_NONBLOCK);
}

Helper::~Helper() {
  if (process_ > 0) reap(true);
}

std::string Helper::reap(bool kill_first) {
  for (int wait = 0; !kill_first && wait < 300 && !has_ended(process_); ++wait) {
    read_output();
    poll(nullptr, 0, 10);
  }
  kill(process_, SIGKILL);
  // The rest of its group may tidy up: a virtual display has a socket to remove.
  kill(-process_, SIGTERM);
  int status = 0;
  while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = -1;
  read_output();
  if (!output_line_.empty()) on_output_(std::exchange(output_line_, {}));
  if (WIFSIGNALED(status)) return std::string("crashed (") + strsignal(WTERMSIG(status)) + ")";
  return "exited with status " + std::to_string(WEXITSTATUS(status));
}

void Helper::read_output() {
  std::array<char, 1 << 16> buffer;
  const ssize_t count = output_ ? read(output_.get(), buffer.data(), buffer.size()) : -1;
  if (count == 0) output_ = Descriptor();
  for (ssize_t i = 0; i < count; ++i) {
    if (buffer[i] != '\n') output_line_ += buffer[i];
    if (buffer[i] == '\n' || output_line_.size() == longest_output_line)
      on_output_(std::exchange(output_line_, {}));
  }
}

void Helper::pump(short events, bool wait) {
  if (abandoned_) throw HelperGone("was given up");
  std::array<pollfd, 2> sources{
      {{channel_.get(), static_cast<short>(events | POLLIN), 0}, {output_.get(), POLLIN, 0}}};
  poll(sources.data(), sources.size(), wait ? poll_milliseconds : 0);
  if (sources[1].revents != 0) read_output();
  const bool ended = has_ended(process_);
  std::array<char, 4096> buffer;
  const ssize_t count = recv(channel_.get(), buffer.data(), buffer.size(), MSG_DONTWAIT);
  if (count > 0) {
    replies_.append(buffer.data(), count);
  } else if (count == 0 || ended || (errno != EAGAIN && errno != EINTR)) {
    throw HelperGone(reap(false));
  }
}

void Helper::send(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::send(channel_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count > 0) {
      bytes.remove_prefix(count);
    } else {
      pump(POLLOUT, true);
    }
  }
}

void Helper::send_moment(const std::string& word, const Snapshot& snapshot) {
  send(moment_line(word, snapshot));
}

void Helper::send_grid(const std::string& word, const Snapshot& snapshot,
                       const std::vector<std::string>& fields) {
  const auto send_array = [this](const GridArray& array) {
    send(array.name + ' ' + array.type + ' ' + std::to_string(array.components) + ' ' +
         std::to_string(array.bytes.size()) + '\n');
    send(array.bytes);
  };
  send_moment(word, snapshot);
  if (sent_geometry_.lock() != snapshot.geometry) {
    const GridMesh mesh = grid_mesh(*snapshot.geometry, false);
    for (const GridArray& array : {mesh.points, mesh.connectivity, mesh.offsets, mesh.types, mesh.level})
      send_array(array);
    sent_geometry_ = snapshot.geometry;
  }
  for (const std::string& name : fields) send_array(grid_field(snapshot, name));
  send("\n");
}

std::optional<Reply> Helper::receive_if_any() {
  if (replies_.find('\n') == std::string::npos) pump(0, false);
  const std::size_t end = replies_.find('\n');
  if (end == std::string::npos) return std::nullopt;
  std::string line = replies_.substr(0, end);
  replies_.erase(0, end + 1);
  std::replace(line.begin(), line.end(), '\r', '\n');
  const std::size_t space = std::min(line.find(' '), line.size());
  return Reply{line.substr(0, space), line.substr(std::min(space + 1, line.size()))};
}

Reply Helper::receive() {
  for (;; pump(0, true)) {
    if (std::optional<Reply> reply = receive_if_any()) return std::move(*reply);
  }
}

Reply Helper::finish() {
  send("end\n");
  Reply reply = receive();
  reap(false);
  return reply;
}

}  // namespace brezza
