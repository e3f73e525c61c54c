#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace brezza {

/// A function given by points. It is linear between them, and constant beyond the ends.
class DataTable {
 public:
  /// Reads two columns of numbers, as spreadsheets and loggers save them. Throws InputError, naming `file`
  /// and the line.
  DataTable(const std::string& bytes, const std::string& file);

  double operator()(double argument) const;

 private:
  std::vector<double> arguments_;  ///< rising; two that are equal make a step
  std::vector<double> values_;
};

/// By name. A table that could not be read is null.
using DataTables = std::map<std::string, std::shared_ptr<const DataTable>>;

}  // namespace brezza
