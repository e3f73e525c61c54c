#include <algorithm>

#include "solver/case/case_document.hpp"
#include "solver/case/case_values.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

std::string as_toml(const Value& value, const std::vector<std::string>& written) {
  const ValueType type = value.schema->type;
  const bool is_text = type == ValueType::text || type == ValueType::path || type == ValueType::choice;
  std::vector<std::string> entries;
  for (const CompiledFormula& entry : value.entries) {
    if (entry.variables != 0) {
      entries.push_back(toml_string(wording::trimmed(written[entries.size()])));
    } else {
      entries.push_back(is_text ? toml_string(entry.spelling) : entry.spelling);
    }
  }
  if (value.schema->shape == Shape::points) {
    for (std::size_t i = 0; 2 * i < entries.size(); ++i)
      entries[i] = toml_array({entries[2 * i], entries[2 * i + 1]});
    entries.resize(entries.size() / 2);
  }
  return value.schema->shape == Shape::scalar || value.schema->shape == Shape::map ? entries[0]
                                                                                   : toml_array(entries);
}

std::string definitions(const CaseDocument& document) {
  std::string text;
  for (const Definition& entry : document.definitions()) {
    text += entry.name + " = " + (entry.value ? wording::number(*entry.value) : toml_string(entry.formula)) +
            "\n";
  }
  return text.empty() ? "" : "\n[define]\n" + text;
}

}  // namespace

std::string resolved_settings(const Case& settings) {
  CaseDocument document(settings.text);
  if (settings.adapt && settings.adapt->refine_fraction && settings.adapt->coarsen_fraction) {
    document.set("adapt.refine_fraction", wording::number(*settings.adapt->refine_fraction));
    document.set("adapt.coarsen_fraction", wording::number(*settings.adapt->coarsen_fraction));
  }
  DataTables tables;
  for (const TableSettings& table : settings.tables) tables[table.name] = table.data;
  const CaseValues values(
      document.text(), [&](const std::string& key) { return settings.origin(key); }, tables);
  std::string text;
  for (const TableInstance& table : values.tables()) {
    std::string lines;
    for (const KeySchema& schema : table.schema->keys) {
      const std::string key = child_key(table.key, schema.name);
      for (const std::string& name : values.members(key)) {
        const std::string member = child_key(key, name);
        lines += child_key(schema.name, name) + " = " +
                 as_toml(*values.find(member), document.get_plain(member)) + "\n";
      }
      const Value* value = values.find(key);
      const bool is_displaced = std::ranges::any_of(schema.excludes, [&](const std::string& rival) {
        return values.given(child_key(table.key, rival));
      });
      if (value == nullptr || is_displaced ||
          (key == "fluid.prandtl" && settings.fluid.has_reference_conductivity))
        continue;
      lines += schema.name + " = " + as_toml(*value, document.get_plain(key)) + "\n";
    }
    if (table.key.empty()) {
      text += lines + definitions(document);
    } else if (!lines.empty()) {
      const bool is_entry = table.schema->kind == TableKind::repeated;
      text += (is_entry ? "\n[[" + table.schema->name + "]]\n" : "\n[" + table.key + "]\n") + lines;
    }
  }
  return text;
}

}  // namespace brezza
