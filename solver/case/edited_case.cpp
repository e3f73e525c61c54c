#include "solver/case/edited_case.hpp"

#include <algorithm>
#include <cstdint>

#include "solver/case/case_document.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/schema.hpp"
#include "solver/case/toml_tree.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;

/// It marks a value that can be compared, but not written.
constexpr char opaque = '\x01';

/// A case's members under their keys, in TOML.
class Members {
 public:
  explicit Members(const Case& settings) : mesh_(settings.mesh) {
    add("title", settings.title);
    add("description", settings.description);
    add_mesh();
    add_fluid(settings.fluid);
    add_physics(settings);
    add_state("initial", settings.initial);
    if (settings.initial_from) add("initial.from", settings.initial_from->path.string());
    if (settings.exact) add_state("exact", *settings.exact);
    for (const auto& [name, boundary] : settings.boundaries)
      add_boundary(child_key("boundary", name), boundary);
    add_stepping(settings.time, settings.numerics);
    if (settings.adapt) add_adaptation(*settings.adapt);
    add_output(settings.output);
    add("reference.length", settings.reference.length);
    add("reference.speed", settings.reference.speed);
    add("reference.area", settings.reference.area);
  }

  std::map<std::string, std::string> values;

 private:
  static std::string toml(bool value) { return value ? "true" : "false"; }
  static std::string toml(double value) { return number(value); }
  static std::string toml(int value) { return std::to_string(value); }
  static std::string toml(long value) { return std::to_string(value); }
  static std::string toml(const std::string& text) { return toml_string(text); }
  static std::string toml(const void* object) {
    return opaque + std::to_string(reinterpret_cast<std::uintptr_t>(object));
  }

  /// A function is known by the key that it was read from, and by its value somewhere.
  static std::string toml(const Formula& formula) {
    if (formula.is_constant()) return number(formula({}));
    if (formula.origin.key.empty()) return {opaque};
    return opaque + formula.origin.key +
           number(Formula(formula)({{0.37, 0.23, 0.11}, 0.7, 1e5, 1, 300, 300, 1, 1e5}));
  }

  template <class Entry>
  std::string toml(const std::array<Entry, 3>& vector) const {
    std::vector<std::string> entries(mesh_.dimension);
    for (int k = 0; k < mesh_.dimension; ++k) entries[k] = toml(vector[k]);
    return toml_array(entries);
  }

  template <class Value>
  void add(const std::string& key, const Value& value) {
    values[key] = toml(value);
  }

  template <class Value>
  void add(const std::string& key, const std::optional<Value>& value) {
    if (value) add(key, *value);
  }

  template <class Enumeration>
  void add_choice(const std::string& key, Enumeration choice) {
    add(key, find_key(key)->choices.at(static_cast<int>(choice)));
  }

  void add_mesh() {
    add("mesh.degree", mesh_.degree);
    add("mesh.axisymmetric", mesh_.axisymmetric);
    if (mesh_.file) return add("mesh.file", mesh_.file.get());
    add("mesh.lower", mesh_.lower);
    add("mesh.upper", mesh_.upper);
    add("mesh.cells", mesh_.cells);
    add("mesh.map", mesh_.map);
    std::vector<std::string> axes;
    for (int k = 0; k < mesh_.dimension; ++k) {
      if (mesh_.periodic[k]) axes.push_back(toml_string({"xyz"[k]}));
    }
    values["mesh.periodic"] = toml_array(axes);
  }

  void add_fluid(const FluidSettings& fluid) {
    add("fluid.eos", fluid.law.get());
    add("fluid.viscosity", fluid.viscosity);
    fluid.conductivity ? add("fluid.conductivity", fluid.conductivity) : add("fluid.prandtl", fluid.prandtl);
  }

  void add_physics(const Case& settings) {
    add("physics.gravity", settings.gravity);
    add("physics.bulk_velocity", settings.bulk_velocity);
    add("source.heat", settings.source.heat);
    add("source.force", settings.source.force);
    add("source.sponge", settings.source.sponge);
    for (const ScalarSettings& scalar : settings.scalars) {
      add(child_key("scalar", scalar.name) + ".initial", scalar.initial);
      add(child_key("scalar", scalar.name) + ".diffusivity", scalar.diffusivity);
    }
    if (!settings.background) return;
    add("background.pressure", settings.background->pressure);
    add("background.temperature", settings.background->temperature);
    add("background.density", settings.background->density);
    add("background.isentropic", settings.background->isentropic);
  }

  void add_state(const std::string& table, const StateSettings& state) {
    add(table + ".velocity", state.velocity);
    add(table + ".density", state.density);
    add(table + ".temperature", state.temperature);
    add(table + ".pressure", state.pressure);
    add(table + ".gauge_pressure", state.gauge_pressure);
  }

  void add_boundary(const std::string& table, const BoundarySettings& boundary) {
    add_choice(table + ".type", boundary.type);
    add_state(table, boundary.state);
    add(table + ".heat_flux", boundary.heat_flux);
    add(table + ".mass_flow", boundary.mass_flow);
    add(table + ".heat_transfer_coefficient", boundary.heat_transfer_coefficient);
    add(table + ".ambient_temperature", boundary.ambient_temperature);
    for (const auto& [name, formula] : boundary.scalars) add(child_key(table + ".scalars", name), formula);
  }

  void add_stepping(const TimeSettings& time, const NumericsSettings& numerics) {
    add("time.end", time.end);
    add("time.step", time.step);
    add("time.courant", time.courant);
    add("time.a32", time.a32);
    add_choice("time.method", time.method);
    add_choice("time.diffusion", time.diffusion);
    add("time.steady", time.steady);
    add("time.residual", time.residual);
    add("time.max_iterations", time.max_iterations);
    add_choice("numerics.preset", numerics.paper);
    add_choice("numerics.flux", numerics.flux);
    add_choice("numerics.limiter", numerics.limiter);
    add("numerics.limiter_threshold", numerics.limiter_threshold);
    add("numerics.pressure_penalty", numerics.pressure_penalty);
    add("numerics.tolerance", numerics.tolerance);
    add("numerics.max_sweeps", numerics.max_sweeps);
  }

  void add_adaptation(const AdaptSettings& adapt) {
    add_choice("adapt.indicator", adapt.indicator);
    add("adapt.max_level", adapt.max_level);
    add("adapt.every", adapt.every);
    add("adapt.refine_above", adapt.refine_above);
    add("adapt.coarsen_below", adapt.coarsen_below);
    add("adapt.max_cells", adapt.max_cells);
    if (adapt.refine_above) return;
    add("adapt.refine_fraction", adapt.refine_fraction);
    add("adapt.coarsen_fraction", adapt.coarsen_fraction);
  }

  void add_output(const OutputSettings& output) {
    add("output.interval", output.interval);
    add("output.checkpoint_interval", output.checkpoint_interval);
    add("output.fields", output.fields);
    add("output.linear_cells", output.linear_cells);
    add("output.average_from", output.average_from);
    add_entries("output.line", output.lines, [this](const LineSettings& line) {
      return "name = " + toml(line.name) + ", from = " + toml(line.from) + ", to = " + toml(line.to) +
             ", points = " + toml(line.points);
    });
    add_entries("output.probe", output.probes, [this](const ProbeSettings& probe) {
      return "name = " + toml(probe.name) + ", at = " + toml(probe.at);
    });
    add_entries("output.surface", output.surfaces,
                [](const std::string& name) { return "boundary = " + toml(name); });
  }

  template <class Entry, class Keys>
  void add_entries(const std::string& key, const std::vector<Entry>& entries, const Keys& keys) {
    std::vector<std::string> tables(entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i) tables[i] = "{ " + keys(entries[i]) + " }";
    if (!tables.empty()) values[key] = toml_array(tables);
  }

  const MeshSettings& mesh_;
};

/// A table whose members have all gone goes too.
void remove_gone(const Members& before, const Members& after, CaseDocument& document) {
  for (const auto& [key, value] : before.values) {
    if (after.values.contains(key)) continue;
    const std::string table = key.substr(0, key.rfind('.'));
    const auto next = after.values.lower_bound(table + ".");
    document.remove(next != after.values.end() && next->first.starts_with(table + ".") ? key : table);
  }
}

}  // namespace

std::vector<std::string> describe_edits(Case& settings) {
  if (!settings.as_read) return {};
  const Members before(*settings.as_read);
  const Members after(settings);
  if (before.values == after.values) return {};
  std::map<std::string, std::string> changed;
  std::ranges::set_difference(after.values, before.values, std::inserter(changed, changed.end()));
  std::vector<std::string> unwritten;
  try {
    CaseDocument document(settings.text);
    remove_gone(before, after, document);
    for (const auto& [key, value] : changed) {
      if (value.find(opaque) != std::string::npos) {
        unwritten.push_back(key);
        continue;
      }
      if (find_table(key) != nullptr) document.remove(key);
      document.set(key, value);
    }
    settings.text = parse_case(document.text(), {}, settings.file).text;
  } catch (const InputError& error) {
    unwritten = {error.problems().front().origin.key};
    for (const auto& [key, value] : changed) {
      if (key != unwritten.front()) unwritten.push_back(key);
    }
  }
  if (!unwritten.empty())
    settings.text = "# This is not the whole case. The program that ran it had its own " +
                    joined(unwritten, ", ") + ".\n" + settings.text;
  return unwritten;
}

}  // namespace brezza
