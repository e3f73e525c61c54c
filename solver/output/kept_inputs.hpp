#pragma once

#include <filesystem>

#include "solver/case/case.hpp"

namespace brezza {

/// A file that a case names, and the name of its copy among the results.
struct KeptInput {
  std::string key;
  std::filesystem::path file;
  std::string copy;
  const std::string* made = nullptr;  ///< the contents of one that exists only in memory

  std::string contents() const;
};

/// The mesh, the fluid, the tables and the earlier result. The last is kept as a state file.
std::vector<KeptInput> inputs_of(const Case& settings);

/// The case's text, naming the copies.
std::string with_copies(const std::string& text, const std::vector<KeptInput>& inputs);
/// The same with one name for every file: a restart compares their contents.
std::string with_nameless_files(const std::string& text);

}  // namespace brezza
