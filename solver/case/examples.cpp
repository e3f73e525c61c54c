#include "solver/case/examples.hpp"

#include <algorithm>

#include "solver/base/resources.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> case_files(const char* folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(resources_folder() / folder, error)) {
    if (entry.path().extension() == ".toml") files.push_back(entry.path());
  }
  std::ranges::sort(files, {}, &fs::path::stem);
  return files;
}

std::vector<Example> list_cases(const char* folder) {
  std::vector<Example> examples;
  for (const fs::path& file : case_files(folder)) {
    const CaseDocument document(load_case_text(file));
    const auto text = [&](const char* key) {
      return wording::trimmed(wording::joined(document.get_plain(key), ""));
    };
    examples.push_back({file.stem().string(), text("title"), text("description"), file});
  }
  return examples;
}

}  // namespace

std::vector<Example> list_examples() {
  return list_cases("examples");
}

std::vector<Example> list_templates() {
  return list_cases("templates");
}

std::optional<fs::path> find_example(const std::string& name) {
  for (const fs::path& file : case_files("examples")) {
    if (wording::match(name, {file.stem().string(), file.filename().string()})) return file;
  }
  return std::nullopt;
}

}  // namespace brezza
