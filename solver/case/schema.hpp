#pragma once

#include <limits>
#include <string>
#include <vector>

namespace brezza {

enum class ValueType {
  text,
  path,  ///< of a file, relative to the case file
  choice,
  boolean,
  integer,  ///< a whole number, or a formula of constants that gives one
  real,     ///< a number, or a formula of constants
  formula,  ///< a number, or a formula that may use the key's `variables`
};

enum class Shape {
  scalar,
  vector,  ///< one entry for each dimension
  list,    ///< any number of entries
  map,     ///< { NAME = value, ... }
  points,  ///< [[x, y], ...]
};

/// Flags for the variables that a formula may use.
namespace variables {
constexpr unsigned x = 1, y = 2, z = 4, position = x | y | z;
constexpr unsigned time = 8;
constexpr unsigned background_pressure = 16, background_density = 32, background_temperature = 64;
constexpr unsigned background = background_pressure | background_density | background_temperature;
constexpr unsigned temperature = 128, density = 256, pressure = 512;
/// Those of transport coefficients. A case may define their names for other uses.
constexpr unsigned state = temperature | density | pressure;
}  // namespace variables

struct Bounds {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool excludes_lower = false;

  bool contains(double value) const {
    return (excludes_lower ? value > lower : value >= lower) && value <= upper;
  }
  /// "above 0", "from 1 to 4", or empty if any value will do.
  std::string text() const;
};

/// A key applies when the key `key` of the same table has one of `values`. "" stands for a key that is absent
/// and has no default. With an empty `key` it always applies.
struct Condition {
  std::string key{};
  std::vector<std::string> values{};

  bool holds_for(const std::string& value) const;
};

struct KeySchema {
  std::string name;
  ValueType type = ValueType::real;
  Shape shape = Shape::scalar;
  bool required = false;        ///< when the table is present and the key applies
  std::string default_value{};  ///< in TOML; empty if there is none, or if `help` describes it
  Bounds bounds{};
  std::vector<std::string> choices{};  ///< for a formula, words that it takes besides
  unsigned variables = 0;
  Condition applies{};
  std::vector<std::string> excludes{};  ///< keys of the same table that cannot be given with it
  bool restart_may_change = false;
  std::string unit{};  ///< in SI
  std::string help{};
  bool describes_mesh = false;  ///< [geometry] takes its place
};

enum class TableKind {
  required,
  optional,     ///< its presence turns something on: [background], [exact], [adapt]
  defaulted,    ///< absent means the same as empty
  named,        ///< [boundary.NAME], [scalar.NAME]
  repeated,     ///< [[output.line]]
  definitions,  ///< [define], whose keys the user chooses
};

struct TableSchema {
  std::string name;  ///< empty for the top level
  TableKind kind = TableKind::defaulted;
  std::string title;
  std::string help;
  std::vector<KeySchema> keys;

  const KeySchema* find(const std::string& key) const;
};

/// Every table and key of a case file, in the order of the reference page.
const std::vector<TableSchema>& case_schema();

/// Takes a name such as "mesh", "boundary" or "output.line". Null if unknown.
const TableSchema* find_table(const std::string& name);

/// Takes a key such as "time.end", "boundary.xmin.type", "boundary.xmin.scalars.dye" or
/// "output.line[0].name". Null if unknown.
const KeySchema* find_key(const std::string& key);

}  // namespace brezza
