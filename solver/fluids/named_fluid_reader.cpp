#include <toml++/toml.h>

#include "solver/base/errors.hpp"
#include "solver/base/resources.hpp"
#include "solver/fluids/fluid_data.hpp"

namespace brezza {
namespace {

using View = toml::node_view<const toml::node>;

class FluidFile {
 public:
  explicit FluidFile(const std::filesystem::path& file) : name_(file.string()) {
    try {
      root_ = toml::parse_file(name_);
    } catch (const toml::parse_error& error) {
      throw InputError({name_, static_cast<int>(error.source().begin.line), ""},
                       std::string(error.description()));
    }
  }

  View operator[](std::string_view key) const { return root_.at_path(key); }

  double number(const char* key) const {
    const std::optional<double> value = (*this)[key].value<double>();
    if (!value) throw InputError({name_, 0, key}, "needs a number");
    return *value;
  }

  template <std::size_t Columns>
  std::vector<std::array<double, Columns>> rows(const char* key) const {
    std::vector<double> values;
    if (const toml::node* node = (*this)[key].node()) flatten(*node, values);
    if (values.size() % Columns != 0)
      throw InputError({name_, 0, key}, "needs " + std::to_string(Columns) + " numbers in each row");
    std::vector<std::array<double, Columns>> result(values.size() / Columns);
    for (std::size_t i = 0; i < values.size(); ++i) result[i / Columns][i % Columns] = values[i];
    return result;
  }

  TransportData transport(const char* key) const {
    TransportData data{(*this)[key]["source"].value_or(""), {}};
    const toml::array* parts = (*this)[key]["part"].as_array();
    for (std::size_t index = 0; parts != nullptr && index < parts->size(); ++index) {
      const View entry = (*this)[key]["part"][index];
      if (!entry.is_table()) throw InputError({name_, 0, key}, "each part must be a table");
      TransportPart& part =
          data.parts.emplace_back(TransportPart{entry["role"].value_or(""), entry["form"].value_or(""), {}});
      for (const auto& [name, node] : *entry.as_table()) {
        if (!node.is_string()) flatten(node, part.numbers[std::string(name.str())]);
      }
    }
    return data;
  }

 private:
  void flatten(const toml::node& node, std::vector<double>& values) const {
    if (const toml::array* array = node.as_array()) {
      for (const toml::node& entry : *array) flatten(entry, values);
    } else if (const std::optional<double> value = node.value<double>()) {
      values.push_back(*value);
    } else {
      throw InputError({name_, static_cast<int>(node.source().begin.line), ""}, "expected a number");
    }
  }

  std::string name_;
  toml::table root_;
};

}  // namespace

FluidData read_named_fluid(const std::string& name) {
  const FluidFile file(resources_folder() / "fluids" / (name + ".toml"));
  FluidData fluid;
  fluid.name = name;
  fluid.source = file["source"].value_or("");
  fluid.molar_mass = file.number("molar_mass");
  fluid.gas_constant = file.number("molar_gas_constant") / fluid.molar_mass;
  fluid.reducing_temperature = file.number("reducing.temperature");
  fluid.reducing_density = file.number("reducing.molar_density") * fluid.molar_mass;
  fluid.reducing_pressure = file.number("reducing.pressure");
  fluid.triple_temperature = file.number("range.triple_temperature");
  fluid.triple_liquid_density = file.number("range.triple_liquid_density");
  fluid.highest_temperature = file.number("range.highest_temperature");
  fluid.highest_pressure = file.number("range.highest_pressure");
  fluid.acentric_factor = file.number("acentric_factor");
  fluid.ideal.logarithm = file.number("ideal.logarithm");
  for (const auto& [n, t] : file.rows<2>("ideal.powers")) fluid.ideal.powers.push_back({n, t});
  for (const auto& [n, theta, c, d] : file.rows<4>("ideal.oscillators"))
    fluid.ideal.oscillators.push_back({n, theta, c, d});
  for (const auto& [n, d, t, l] : file.rows<4>("residual.powers"))
    fluid.residual.push_back({.n = n, .d = d, .t = t, .g = l > 0 ? 1.0 : 0.0, .l = l});
  for (const auto& [n, d, t, eta, epsilon, beta, gamma] : file.rows<7>("residual.bells"))
    fluid.residual.push_back(
        {.n = n, .d = d, .t = t, .eta = eta, .epsilon = epsilon, .beta = beta, .gamma = gamma});
  for (const auto& row : file.rows<8>("residual.critical"))
    fluid.critical.push_back({row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7]});
  fluid.viscosity = file.transport("viscosity");
  fluid.conductivity = file.transport("conductivity");
  return fluid;
}

}  // namespace brezza
