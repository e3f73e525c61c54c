#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/output/files.hpp"
#include "solver/output/history.hpp"

namespace brezza {

/// Appends whole rows to history.csv. Its members throw RunError.
class HistoryWriter {
 public:
  /// Starts the file with the rows of `earlier`. A column that only one of the two has is NaN in the other's
  /// rows.
  HistoryWriter(std::filesystem::path file, const std::vector<std::string>& columns, const History& earlier);

  void append(const std::vector<double>& row);
  /// Makes the rows so far survive a power cut.
  void synchronise() const;

 private:
  std::filesystem::path file_;
  Descriptor descriptor_;
  std::size_t size_ = 0;
  std::size_t width_ = 0;
  std::vector<std::size_t> places_;  ///< of this run's columns in the file
};

}  // namespace brezza
