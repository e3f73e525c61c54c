#include "tests/case/reference_page.hpp"

#include "solver/case/limits.hpp"
#include "solver/case/schema.hpp"
#include "solver/case/value_reading.hpp"
#include "solver/case/wording.hpp"

namespace brezza::testing {
namespace {

using namespace wording;

const char* const introduction = R"(# Case reference

<!-- Generated from solver/case/schema_tables.cpp: BREZZA_UPDATE_DOCS=1 build/tests/case_test -->

Every key of a case file. [Writing a case](cases.md) explains the format and its formulas.

A *number* or *integer* may also be a formula of constants. A *vector* has one entry for each dimension. A bare
number is in the column's unit, and `"80 bar"` is converted to it. The column *Restart* marks the keys that
`--restart` may change.
)";

std::vector<std::string> as_code(std::vector<std::string> words) {
  for (std::string& word : words) word = joined({"`", word, "`"}, "");
  return words;
}

std::string type_text(const KeySchema& key) {
  const std::vector<std::string> types{"text",
                                       "path",
                                       alternatives(as_code(key.choices)),
                                       "true or false",
                                       "integer",
                                       "number",
                                       "formula in " + joined(as_code(variable_names(key.variables)), " ")};
  const std::vector<std::string> shapes{"", "vector: ", "list: ", "by name: ", "points: "};
  const std::string bounds = key.bounds.text();
  return shapes[static_cast<int>(key.shape)] + types[static_cast<int>(key.type)] +
         (bounds.empty() ? "" : ", " + bounds);
}

std::string meaning(const KeySchema& key) {
  std::string text = key.help;
  if (key.applies.values == std::vector<std::string>{""}) {
    text += " Not with `" + key.applies.key + "`.";
  } else if (!key.applies.key.empty()) {
    text += " For `" + key.applies.key + "` " + alternatives(as_code(key.applies.values)) + ".";
  }
  if (!key.excludes.empty()) text += " Not with " + alternatives(as_code(key.excludes)) + ".";
  return replaced(text, " * ", " \\* ");
}

std::string row(const std::vector<std::string>& cells) {
  return "| " + joined(cells, " | ") + " |\n";
}

std::string section(const TableSchema& table) {
  std::string header = "[" + table.name + (table.kind == TableKind::named ? ".NAME]" : "]");
  if (table.kind == TableKind::repeated) header = "[" + header + "]";
  std::string text = "\n## " + table.title + (table.name.empty() ? "" : ": `" + header + "`") + "\n\n" +
                     (table.kind == TableKind::required ? "Required. " : "") + table.help + "\n";
  if (table.keys.empty()) return text;
  text += "\n| Key | Value | Default | Unit | Restart | Meaning |\n|---|---|---|---|---|---|\n";
  for (const KeySchema& key : table.keys) {
    const std::string fallback = key.default_value.empty() ? "" : "`" + key.default_value + "`";
    text += row({"`" + key.name + "`", type_text(key), key.required ? "required" : fallback, key.unit,
                 key.restart_may_change ? "yes" : "", meaning(key)});
  }
  return text;
}

}  // namespace

std::string reference_page() {
  std::string text = introduction;
  for (const TableSchema& table : case_schema()) text += section(table);
  return text +
         "\n## Limits\n\nA case beyond these is refused before it takes memory.\n\n| What | At most "
         "|\n|---|---|\n" +
         row({"Case file", number(limits::file_bytes >> 20) + " MiB"}) +
         row({"Nesting of brackets, or parts of a dotted key", number(limits::nesting)}) +
         row({"Characters in a formula", number(limits::formula_length)}) +
         row({"Entries in `[define]`", number(limits::definitions)}) +
         row({"Boundary tables, lines, probes, holes, or corners of an outline",
              number(limits::table_entries)}) +
         row({"Bytes in the name of a line, probe or drawn boundary", number(limits::name_length)}) +
         row({"Cells", number(limits::cells) + ", and what fits in the machine's memory"}) +
         row({"Cells of a geometry", number(limits::sketch_cells) + ", and " + number(limits::sketch_edges) +
                                         " along one contour"}) +
         row({"Output times", number(limits::outputs)}) + row({"Fixed steps", number(limits::fixed_steps)}) +
         row({"Errors reported at once", number(limits::problems)});
}

}  // namespace brezza::testing
