#include "solver/output/checkpoint.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <utility>

#include "solver/base/errors.hpp"
#include "solver/flow/saved_cells.hpp"
#include "solver/output/files.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view signature = "BREZZACP";
constexpr std::uint32_t format_version = 1;
constexpr std::string_view state_prefix = "state/";
constexpr std::string_view file_prefix = "checkpoint_";
constexpr std::size_t run_numbers = 5;

std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0) {
  return bytes.empty() ? so_far : libdeflate_crc32(so_far, bytes.data(), bytes.size());
}

/// Only the leading rank's writes anything.
class Writer {
 public:
  Writer(const fs::path& file, std::size_t sections) {
    if (ranks::leads()) file_.emplace(file);
    std::string head(signature);
    append_bytes(head, format_version);
    append_bytes(head, static_cast<std::uint32_t>(sections));
    append(head);
  }

  void add_section(const std::string& name, std::string_view data) {
    begin(name, data.size());
    append(data);
    end();
  }

  /// Each rank has `run` values of each component.
  void add_shared_section(const std::string& name, std::span<const double> values, std::size_t run) {
    begin(name, ranks::total(values.size_bytes()));
    for (std::size_t first = 0; first < values.size(); first += run) {
      ranks::show_leader(values.subspan(first, run), [this](std::span<const double> part) {
        append({reinterpret_cast<const char*>(part.data()), part.size_bytes()});
      });
    }
    end();
  }

  void commit() {
    if (file_) file_->commit(Durability::survives_power_cut);
  }

 private:
  void begin(const std::string& name, std::uint64_t size) {
    std::string head;
    append_bytes(head, static_cast<std::uint32_t>(name.size()));
    append_bytes(head, size);
    checksum_ = 0;
    append(head + name);
  }

  void append(std::string_view bytes) {
    checksum_ = checksum(bytes, checksum_);
    if (file_) file_->append(bytes);
  }

  void end() {
    std::string tail;
    append_bytes(tail, checksum_);
    append(tail);
  }

  std::optional<AtomicFile> file_;
  std::uint32_t checksum_ = 0;
};

class Reader {
 public:
  Reader(std::string_view bytes, std::string file) : bytes_(bytes), file_(std::move(file)) {}

  [[noreturn]] void fail(std::size_t byte, const std::string& problem) const {
    throw InputError({file_, 0, ""}, "at byte " + std::to_string(byte) + ": " + problem);
  }

  std::string_view take(std::uint64_t count) {
    if (count > bytes_.size() - position_) {
      fail(position_, "the checkpoint is truncated: it ends at byte " + std::to_string(bytes_.size()));
    }
    position_ += count;
    return bytes_.substr(position_ - count, count);
  }

  template <typename Number>
  Number take_number() {
    Number number;
    std::memcpy(&number, take(sizeof number).data(), sizeof number);
    return number;
  }

  std::vector<double> numbers(std::string_view data) const {
    if (data.size() % sizeof(double) != 0) fail(data.data() - bytes_.data(), "an array ends within a number");
    std::vector<double> values(data.size() / sizeof(double));
    if (!data.empty()) std::memcpy(values.data(), data.data(), data.size());
    return values;
  }

  /// This rank's even share of an array that has `width` values for each cell in each component.
  std::vector<double> share(std::string_view data, std::size_t cells, std::size_t width) const {
    const std::size_t cell_bytes = width * sizeof(double);
    if (cells * cell_bytes == 0 || data.size() % (cells * cell_bytes) != 0) return numbers(data);
    const std::size_t first = cells * ranks::index() / ranks::count();
    const std::size_t count = cells * (ranks::index() + 1) / ranks::count() - first;
    std::vector<double> values;
    for (; !data.empty(); data.remove_prefix(cells * cell_bytes)) {
      const std::vector<double> component = numbers(data.substr(first * cell_bytes, count * cell_bytes));
      values.insert(values.end(), component.begin(), component.end());
    }
    return values;
  }

  std::size_t position() const { return position_; }

 private:
  std::string_view bytes_;
  std::string file_;
  std::size_t position_ = 0;
};

}  // namespace

std::uint32_t mesh_checksum(const CoarseMesh& mesh) {
  std::uint32_t sum = 0;
  for (const std::string_view bytes :
       {bytes_of(mesh.vertices), bytes_of(mesh.corners), bytes_of(mesh.quadratic_nodes),
        bytes_of(mesh.high_order_nodes), bytes_of(mesh.face_boundaries)}) {
    sum = checksum(bytes, sum);
  }
  for (const std::string& name : mesh.boundary_names) sum = checksum(name + '\n', sum);
  return sum;
}

std::uint32_t text_checksum(std::string_view text) {
  return checksum(text);
}

void write_checkpoint(const fs::path& file, const Checkpoint& checkpoint, int nodes_per_cell) {
  const bool is_shared = nodes_per_cell > 0 && ranks::are_several();
  Writer writer(file, 2 + checkpoint.state.size());
  const std::vector<double> run{static_cast<double>(checkpoint.step), checkpoint.time,
                                checkpoint.at_output_time ? 1.0 : 0.0, checkpoint.wall_seconds,
                                static_cast<double>(checkpoint.mesh_checksum)};
  writer.add_section("run", bytes_of(run));
  writer.add_section("case", checkpoint.case_text);
  for (const auto& [name, values] : checkpoint.state) {
    const std::size_t width = is_shared ? values_per_cell(name, nodes_per_cell) : 0;
    const std::string section = std::string(state_prefix) + name;
    width == 0 ? writer.add_section(section, bytes_of(values))
               : writer.add_shared_section(section, values, width * checkpoint.state.at("levels").size());
  }
  is_shared ? ranks::together([&] { writer.commit(); }) : writer.commit();
}

Checkpoint parse_checkpoint(std::string_view bytes, const std::string& file, int nodes_per_cell) {
  const bool is_shared = nodes_per_cell > 0 && ranks::are_several();
  Reader reader(bytes, file);
  if (reader.take(signature.size()) != signature) reader.fail(0, "this is not a Brezza checkpoint");
  if (const auto version = reader.take_number<std::uint32_t>(); version != format_version) {
    reader.fail(signature.size(), "the checkpoint has format " + std::to_string(version) +
                                      ", and this release reads format " + std::to_string(format_version));
  }
  std::map<std::string_view, std::string_view> sections;
  for (auto left = reader.take_number<std::uint32_t>(); left > 0; --left) {
    const std::size_t start = reader.position();
    const auto name_size = reader.take_number<std::uint32_t>();
    const auto data_size = reader.take_number<std::uint64_t>();
    const std::string_view name = reader.take(name_size);
    const std::string_view data = reader.take(data_size);
    const std::string_view checked = bytes.substr(start, reader.position() - start);
    const auto expected = reader.take_number<std::uint32_t>();
    if ((!is_shared || ranks::leads()) && checksum(checked) != expected) {
      reader.fail(start, "the checkpoint is corrupt: section " + std::to_string(sections.size() + 1) +
                             " fails its checksum");
    }
    if (!sections.emplace(name, data).second) reader.fail(start, "a section of the checkpoint is repeated");
  }
  if (reader.position() != bytes.size())
    reader.fail(reader.position(), "the checkpoint goes on past its end");

  const std::vector<double> run = reader.numbers(sections["run"]);
  const auto within = [&](int index, double most) { return run[index] >= 0 && run[index] <= most; };
  if (run.size() != run_numbers || !within(0, 1e15) || !within(1, 1e308) || !within(3, 1e15) ||
      !within(4, UINT32_MAX) || !sections.contains("case")) {
    reader.fail(signature.size() + 8, "the checkpoint's sections \"run\" and \"case\" are missing or wrong");
  }
  Checkpoint checkpoint{
      static_cast<long>(run[0]),     run[1], run[2] != 0, run[3], static_cast<std::uint32_t>(run[4]),
      std::string(sections["case"]), {}};
  const std::size_t cells = is_shared ? sections["state/levels"].size() / sizeof(double) : 0;
  for (const auto& [section, data] : sections) {
    if (!section.starts_with(state_prefix)) continue;
    const std::string name(section.substr(state_prefix.size()));
    checkpoint.state.emplace(name, reader.share(data, cells, values_per_cell(name, nodes_per_cell)));
  }
  return checkpoint;
}

fs::path checkpoint_file(const fs::path& output_folder, long step) {
  return output_folder / "checkpoints" / (std::string(file_prefix) + padded(step, 10) + ".bin");
}

std::vector<fs::path> checkpoint_files(const fs::path& output_folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(output_folder / "checkpoints", error)) {
    const std::string name = entry.path().filename().string();
    if (name.size() == checkpoint_file({}, 0).filename().string().size() && name.starts_with(file_prefix) &&
        name.ends_with(".bin")) {
      files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

}  // namespace brezza
