#include "solver/output/kept_inputs.hpp"

#include "solver/case/case_document.hpp"
#include "solver/geometry/sketch_mesh.hpp"
#include "solver/output/files.hpp"
#include "solver/output/state_file.hpp"

namespace brezza {

std::string KeptInput::contents() const {
  return made != nullptr ? *made : read_whole_file(file);
}

std::vector<KeptInput> inputs_of(const Case& settings) {
  std::vector<KeptInput> inputs;
  if (settings.mesh.drawn) {
    inputs.push_back({"mesh.file", {}, sketch_mesh_name, &settings.mesh.drawn->text});
  } else if (settings.mesh.file) {
    inputs.push_back({"mesh.file", settings.mesh.path, settings.mesh.path.filename()});
  }
  if (const auto& file = settings.fluid.parameters.file) {
    const std::string name = file->path.filename();
    const bool is_free = name.ends_with(".json") && name != "summary.json" && name != "changes.json" &&
                         name != settings.mesh.path.filename();
    inputs.push_back({"fluid.file", file->path, is_free ? name : name + "-fluid.json"});
  }
  for (const TableSettings& table : settings.tables)
    inputs.push_back({"table." + table.name + ".file", table.path, "table_" + table.name + ".csv"});
  if (settings.initial_from) inputs.push_back({"initial.from", settings.initial_from->path, state_file_name});
  return inputs;
}

std::string with_copies(const std::string& text, const std::vector<KeptInput>& inputs) {
  CaseDocument document(text);
  for (const KeptInput& input : inputs) {
    const std::vector<std::string> given = document.get_plain(input.key);
    if (!given.empty() && given[0] != input.copy) document.set(input.key, toml_string(input.copy));
  }
  return document.text();
}

std::string with_nameless_files(const std::string& text) {
  return with_copies(text, {{"mesh.file", {}, "mesh"}, {"fluid.file", {}, "fluid"}});
}

}  // namespace brezza
