#include "solver/output/history_writer.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <utility>

namespace brezza {

HistoryWriter::HistoryWriter(std::filesystem::path file, const std::vector<std::string>& columns,
                             const History& earlier)
    : file_(std::move(file)) {
  std::vector<std::string> names = earlier.columns;
  for (const std::string& name : columns) {
    places_.push_back(std::find(names.begin(), names.end(), name) - names.begin());
    if (places_.back() == names.size()) names.push_back(name);
  }
  width_ = names.size();
  std::string text;
  for (const std::string& name : names) text += name + ',';
  text.back() = '\n';
  for (std::vector<double> row : earlier.rows) {
    row.resize(width_, NAN);
    text += csv_line(row);
  }
  write_atomically(file_, {text},
                   earlier.rows.empty() ? Durability::survives_kill : Durability::survives_power_cut);
  size_ = text.size();
  descriptor_ = Descriptor(open(file_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (!descriptor_) throw_write_error(file_);
}

void HistoryWriter::append(const std::vector<double>& row) {
  std::vector<double> placed(width_, NAN);
  for (std::size_t i = 0; i < std::min(row.size(), places_.size()); ++i) placed[places_[i]] = row[i];
  const std::string line = csv_line(placed);
  if (!write_all(descriptor_, line)) {
    // Takes back the part of the row that fitted.
    const int reason = errno;
    if (ftruncate(descriptor_.get(), static_cast<off_t>(size_)) == 0) errno = reason;
    throw_write_error(file_);
  }
  size_ += line.size();
}

void HistoryWriter::synchronise() const {
  if (fdatasync(descriptor_.get()) != 0) throw_write_error(file_);
}

}  // namespace brezza
