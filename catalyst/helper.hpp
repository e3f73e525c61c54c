#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "solver/base/process.hpp"
#include "solver/flow/snapshot.hpp"
#include "solver/output/files.hpp"

namespace brezza {

/// The helper has ended, or was given up. The text says how, such as "exited with status 3".
class HelperGone : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A line from the helper: its first word and the rest.
struct Reply {
  std::string word;
  std::string text;
};

/// One helper process and the channel to it; brezza_channel.py describes the messages. It belongs to the
/// thread that made it. Its members throw HelperGone.
class Helper {
 public:
  using Output = std::function<void(const std::string&)>;

  /// The task is "script" with a path, or "live" with an address. Every wait ends soon after `abandoned` is
  /// set.
  Helper(const std::string& task, const std::string& subject, const std::filesystem::path& folder,
         Output on_output, const std::atomic<bool>& abandoned);
  /// Kills the process, with all that it started.
  ~Helper();
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;

  /// Sends "WORD STEP TIME".
  void send_moment(const std::string& word, const Snapshot& snapshot);
  /// Sends the named point arrays, and the mesh if it has changed.
  void send_grid(const std::string& word, const Snapshot& snapshot, const std::vector<std::string>& fields);
  Reply receive();
  std::optional<Reply> receive_if_any();
  /// Lets the helper finish, and returns its last words.
  Reply finish();

 private:
  void send(std::string_view bytes);
  /// Takes in what has arrived, waiting briefly unless `wait` is false or `events` are ready.
  void pump(short events, bool wait);
  void read_output();
  std::string reap(bool kill_first);

  Output on_output_;
  const std::atomic<bool>& abandoned_;
  pid_t process_ = -1;
  Descriptor channel_;
  Descriptor output_;
  std::string replies_;
  std::string output_line_;
  std::weak_ptr<const CellGeometry> sent_geometry_;
};

}  // namespace brezza
