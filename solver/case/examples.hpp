#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace brezza {

struct Example {
  std::string name;  ///< the file's stem, such as "cold-bubble"
  std::string title;
  std::string description;
  std::filesystem::path file;
};

/// The cases in the resources' `examples` folder, sorted by name.
std::vector<Example> list_examples();

/// The cases that a new one may start from, from the resources' `templates` folder.
std::vector<Example> list_templates();

/// The file of the example called `name`, in any letter case, with or without ".toml".
std::optional<std::filesystem::path> find_example(const std::string& name);

}  // namespace brezza
