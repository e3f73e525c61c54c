#include "solver/output/output_folder.hpp"

#include <algorithm>
#include <csignal>
#include <utility>

#include "solver/base/ranks.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/restart_changes.hpp"
#include "solver/mesh/mesh_file.hpp"
#include "solver/output/kept_inputs.hpp"
#include "solver/output/line_file.hpp"
#include "solver/output/state_file.hpp"
#include "solver/output/surface_file.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

/// Holds room for summary.json, so that it can be written when the disk is full.
constexpr const char* reserve_file = ".summary.reserve";
constexpr std::size_t reserve_size = 1 << 15;

void add_matches(const fs::path& folder, std::string_view prefix, std::string_view suffix,
                 std::vector<fs::path>& files) {
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(prefix) && name.ends_with(suffix)) files.push_back(entry.path());
  }
}

std::string frame_stem(long step) {
  return "fields/fields_" + padded(step, 8);
}

template <class Work>
void as_leader(const Work& work) {
  ranks::together([&] {
    if (ranks::leads()) work();
  });
}

bool is_there(const fs::path& file) {
  std::error_code error;
  return fs::exists(file, error);
}

void remove_file(const fs::path& file) {
  std::error_code error;
  fs::remove(file, error);
  if (error) throw RunError("cannot remove " + file.string() + ": " + error.message());
}

void make_parent(const fs::path& file) {
  std::error_code error;
  fs::create_directory(file.parent_path(), error);
  if (error) throw RunError("cannot make " + file.parent_path().string() + ": " + error.message());
}

constexpr const char* fluid_checksum_entry = "fluid_file";

std::vector<double> fluid_checksum(const Case& settings) {
  const auto& file = settings.fluid.parameters.file;
  return file ? std::vector<double>{static_cast<double>(text_checksum(file->text))} : std::vector<double>{};
}

/// Release 1.0 did not join the periodic sides of a mesh file.
bool is_same_mesh(const MeshSettings& mesh, std::uint32_t checksum) {
  const bool is_joined = mesh.file->axis || mesh.file->periodic != std::array<bool, 3>{};
  return mesh_checksum(*mesh.file) == checksum ||
         (is_joined && mesh_checksum(read_mesh_file(mesh.path, {.joins_sides = false})) == checksum);
}

/// Adds `advice` to the message if reading fails.
template <typename Read>
auto read_or_advise(const std::string& advice, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    Problem problem = error.problems().front();
    problem.message += advice;
    throw InputError({problem});
  }
}

/// A write past the process's file size limit should fail like one to a full disk, not end the process.
void survive_file_size_limit() {
  struct sigaction action {};
  if (sigaction(SIGXFSZ, nullptr, &action) == 0 && action.sa_handler == SIG_DFL)
    std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace

std::vector<fs::path> result_files(const fs::path& folder) {
  std::vector<fs::path> files = checkpoint_files(folder);
  for (const char* name : {"summary.json", "fields.pvd", "history.csv", "changes.json"}) {
    if (is_there(folder / name)) files.push_back(folder / name);
  }
  add_matches(folder, "line_", ".csv", files);
  add_matches(folder, "surface_", ".csv", files);
  add_matches(folder / "fields", "fields_", "vtu", files);
  return files;
}

OutputFolder::OutputFolder(const fs::path& folder, const Case& settings, Mode mode, int threads)
    : folder_(folder),
      settings_(settings),
      mode_(mode),
      case_text_(with_copies(settings.text, inputs_of(settings))),
      vtu_(settings.output.linear_cells, threads) {
  as_leader([&] {
    lock_.emplace(folder);
    if (mode == Mode::fresh) refuse_earlier_results();
  });
  if (mode == Mode::restart) ranks::together([this] { prepare_restart(); });
}

int OutputFolder::nodes_per_cell() const {
  return integer_power(settings_.mesh.degree + 1, settings_.mesh.dimension);
}

void OutputFolder::refuse_earlier_results() const {
  const std::string cure = "choose another output folder, or replace with --overwrite";
  if (holds_results(folder_)) {
    throw InputError({folder_.string(), 0, ""},
                     "already holds the results of a run: continue it with --restart, " + cure);
  }
  const auto refuse_if_different = [&](const fs::path& file, const std::string& content) {
    if (is_there(file) && read_whole_file(file) != content) {
      throw InputError({file.string(), 0, ""}, "would be overwritten by this run's own copy: " + cure);
    }
  };
  // Saved from another system, the case in the folder may differ from its own text in encoding alone.
  if (!is_there(folder_ / "case.toml") || load_case_text(folder_ / "case.toml") != case_text_) {
    refuse_if_different(folder_ / "case.toml", case_text_);
  }
  for (const KeptInput& input : inputs_of(settings_)) {
    if (is_there(folder_ / input.copy) && input.copy != state_file_name)
      refuse_if_different(folder_ / input.copy, input.contents());
  }
}

void OutputFolder::prepare_restart() {
  const std::vector<fs::path> files = checkpoint_files(folder_);
  if (files.empty()) {
    // A run that was killed, or filled the disk, before its first checkpoint starts again.
    const fs::path summary = folder_ / "summary.json";
    const bool cut_short =
        is_there(folder_ / "case.toml") && (!is_there(summary) || read_summary(summary).status == "failed");
    if (!cut_short) throw InputError({folder_.string(), 0, ""}, "holds no checkpoint to restart from");
    Checkpoint start;
    start.case_text = load_case_text(folder_ / "case.toml");
    start.mesh_checksum = settings_.mesh.file ? mesh_checksum(*settings_.mesh.file) : 0;
    refuse_changed_case(start);
    return;
  }

  const std::string previous = files.size() > 1 ? files[files.size() - 2].filename().string() : "";
  Checkpoint checkpoint =
      read_or_advise(previous.empty() ? "" : ". Delete this file to restart from " + previous, [&] {
        return parse_checkpoint(MappedFile(files.back()).bytes(), files.back().string(), nodes_per_cell());
      });
  refuse_changed_case(checkpoint);
  note_changes(checkpoint);
  const std::string advice = ". Restore this file, or move it away to go on without it";
  if (is_there(folder_ / "history.csv")) {
    earlier_history_ = read_or_advise(advice, [&] { return read_history(folder_ / "history.csv"); });
  }
  std::erase_if(earlier_history_.rows, [&](const std::vector<double>& row) {
    return row[0] > static_cast<double>(checkpoint.step);
  });
  if (is_there(folder_ / "fields.pvd")) frames_ = read_series(folder_ / "fields.pvd");
  // The frame that a stop added between output times goes too, so the series is that of an unbroken run.
  std::erase_if(frames_, [&](const Frame& frame) {
    return frame.time > checkpoint.time || (frame.time == checkpoint.time && !checkpoint.at_output_time);
  });
  checkpoint_ = std::move(checkpoint);
}

void OutputFolder::refuse_changed_case(const Checkpoint& checkpoint) const {
  std::vector<std::string> keys =
      forbidden_restart_changes(with_nameless_files(checkpoint.case_text), with_nameless_files(case_text_));
  const auto fluid = checkpoint.state.find(fluid_checksum_entry);
  if (keys.empty() && fluid != checkpoint.state.end() && fluid->second != fluid_checksum(settings_))
    keys.emplace_back("fluid.file");
  if (keys.empty() && settings_.mesh.file && !is_same_mesh(settings_.mesh, checkpoint.mesh_checksum)) {
    keys.emplace_back("mesh.file");
  }
  std::vector<Problem> problems;
  problems.reserve(keys.size());
  for (const std::string& key : keys) {
    problems.push_back(
        {settings_.origin(key), "differs from the run in " + folder_.string() +
                                    ", and its stored state would then mean something else. To go on from "
                                    "that state, start a new run with initial.from"});
  }
  if (!settings_.time.steady && settings_.time.end < checkpoint.time * (1 - 1e-12)) {
    problems.push_back({settings_.origin("time.end"),
                        "lies before the checkpoint, which is at t = " + number_text(checkpoint.time)});
  }
  if (!problems.empty()) throw InputError(std::move(problems));
}

// A restart from an earlier checkpoint takes back the changes that came after it.
void OutputFolder::note_changes(Checkpoint& checkpoint) {
  if (is_there(folder_ / "changes.json")) changes_ = read_changes(folder_ / "changes.json");
  std::vector<CaseChange> changes =
      restart_changes(with_nameless_files(checkpoint.case_text), with_nameless_files(case_text_));
  for (const KeptInput& input : inputs_of(settings_)) {
    if (input.key.starts_with("table.") && is_there(folder_ / input.copy) &&
        read_whole_file(folder_ / input.copy) != input.contents())
      changes.push_back({0, input.key, toml_string(input.copy), toml_string(input.file.filename())});
  }
  std::erase_if(changes_, [&](const CaseChange& change) { return change.time >= checkpoint.time; });
  for (CaseChange& change : changes) {
    change.time = checkpoint.time;
    changes_.push_back(change);
  }
  if (!changes.empty()) checkpoint.state["case_changed"] = {1};
}

void OutputFolder::remove_replaced_results() const {
  std::vector<fs::path> files;
  if (checkpoint_) {
    if (is_there(folder_ / "fields.pvd")) write_series(folder_ / "fields.pvd", frames_);
    const fs::path first_replaced =
        folder_ / frame_stem(checkpoint_->step + (checkpoint_->at_output_time ? 1 : 0));
    add_matches(folder_ / "fields", "fields_", "vtu", files);
    std::erase_if(files, [&](const fs::path& file) { return file < first_replaced; });
    files.push_back(folder_ / "summary.json");
  } else if (mode_ != Mode::fresh) {
    files = result_files(folder_);
  }
  add_matches(folder_ / "fields", "fields_", unfinished_suffix, files);
  add_matches(folder_ / "checkpoints", "checkpoint_", unfinished_suffix, files);
  for (const fs::path& file : files) remove_file(file);
}

void OutputFolder::keep_case() const {
  for (const KeptInput& input : inputs_of(settings_)) {
    std::error_code error;
    if (fs::equivalent(folder_ / input.copy, input.file, error)) continue;
    if (input.copy == state_file_name && settings_.initial_from) {
      write_state_file(folder_ / input.copy, *settings_.initial_from->snapshot);
    } else {
      write_atomically(folder_ / input.copy, {input.contents()});
    }
  }
  changes_.empty() ? remove_file(folder_ / "changes.json")
                   : write_changes(folder_ / "changes.json", changes_);
  write_atomically(folder_ / "case.toml", {case_text_});
}

void OutputFolder::begin(const StepRecord& record) {
  survive_file_size_limit();
  as_leader([&] {
    remove_replaced_results();
    keep_case();
    open_history(record);
  });
  checkpoint_.reset();
  earlier_history_ = {};
}

void OutputFolder::open_history(const StepRecord& record) {
  try {
    write_atomically(folder_ / reserve_file, {std::string(reserve_size, ' ')});
  } catch (const RunError&) {
    // The results may fit all the same.
  }
  const History& earlier = earlier_history_;
  history_.emplace(folder_ / "history.csv", history_columns(settings_, record), earlier);
  if (earlier.rows.empty() || earlier.rows.back()[0] < static_cast<double>(record.step))
    history_->append(history_row(settings_, record));
}

void OutputFolder::write_record(const StepRecord& record) {
  as_leader([&] {
    if (history_) history_->append(history_row(settings_, record));
  });
}

void OutputFolder::write_frame(const Snapshot& snapshot) {
  if (!frames_.empty() && frames_.back().time >= snapshot.time) return;
  std::vector<Frame> frames = frames_;
  frames.push_back({snapshot.time, frame_stem(snapshot.step) + (ranks::are_several() ? ".pvtu" : ".vtu")});
  const fs::path file = folder_ / frames.back().file;
  as_leader([&] { make_parent(file); });
  ranks::are_several() ? vtu_.write_pieces(file, snapshot) : vtu_.write(file, snapshot);
  as_leader([&] { write_series(folder_ / "fields.pvd", frames); });
  frames_ = std::move(frames);
}

void OutputFolder::write_checkpoint(const StepRecord& record, bool at_output_time, double wall_seconds,
                                    SavedState state) {
  if (settings_.fluid.parameters.file) state[fluid_checksum_entry] = fluid_checksum(settings_);
  const fs::path file = checkpoint_file(folder_, record.step);
  as_leader([&] {
    if (history_) history_->synchronise();
    make_parent(file);
  });
  brezza::write_checkpoint(
      file,
      {record.step, record.time, at_output_time, wall_seconds,
       settings_.mesh.file ? mesh_checksum(*settings_.mesh.file) : 0, case_text_, std::move(state)},
      nodes_per_cell());
  as_leader([&] {
    const std::vector<fs::path> files = checkpoint_files(folder_);
    for (std::size_t i = 0; i + 2 < files.size(); ++i) remove_file(files[i]);
  });
}

void OutputFolder::write_lines(const Snapshot& snapshot) const {
  brezza::write_lines(folder_, settings_.output.lines, snapshot);
  as_leader([&] {
    for (const Surface& surface : snapshot.surfaces) write_surface(folder_, surface);
  });
}

void OutputFolder::write_summary(const RunReport& report) const {
  as_leader([&] {
    remove_file(folder_ / reserve_file);
    brezza::write_summary(folder_ / "summary.json", report, changes_);
  });
}

}  // namespace brezza
