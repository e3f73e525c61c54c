#pragma once

#include <cstddef>

/// What a case may hold at most. The reference page states these.
namespace brezza::limits {

constexpr std::size_t file_bytes = 1 << 20;
constexpr std::size_t table_bytes = 64 << 20;
constexpr int nesting = 16;  ///< of brackets, and parts of a dotted key
constexpr std::size_t formula_length = 8000;
constexpr std::size_t definitions = 500;
constexpr std::size_t table_entries = 1000;  ///< boundaries, lines, probes, holes or corners
constexpr std::size_t name_length = 100;
constexpr std::size_t problems = 100;  ///< reported at once
constexpr double cells = 1e8;
constexpr double sketch_cells = 1e5;
constexpr double sketch_edges = 4000;
constexpr double outputs = 1e6;
constexpr double fixed_steps = 1e10;

}  // namespace brezza::limits
