#include "solver/fluids/coolprop_transport.hpp"

#include <algorithm>

namespace brezza {
namespace {

using Numbers = std::vector<double>;
using Table = std::vector<Numbers>;

constexpr double avogadro = 6.02214129e23;

/// Rows of n and t, as the terms n delta^d tau^(sign t) of a series.
Numbers in_temperature(const Table& rows, double sign, double factor = 1, double d = 0) {
  Numbers terms;
  for (const Numbers& row : rows) terms.insert(terms.end(), {factor * row[0], d, sign * row[1], 0, 0});
  return terms;
}

/// Rows of n, d and t, and perhaps g and l.
Numbers in_both(const Table& rows, double sign_of_g = 1) {
  Numbers terms;
  for (const Numbers& row : rows)
    terms.insert(terms.end(), {row[0], row[1], row[2], row.size() > 3 ? sign_of_g * row[3] : 0,
                               row.size() > 3 ? row[4] : 0});
  return terms;
}

/// Translates one correlation.
class Translation {
 public:
  Translation(const JsonEntry& block, const FluidData& fluid, TransportData FluidData::*property)
      : block_(block), fluid_(fluid), property_(property) {}

  TransportData result(std::initializer_list<std::pair<const char*, const char*>> keys_and_roles) {
    bool is_whole = borrow(block_.text("hardcoded"));
    if (!is_whole && block_.has("dilute")) {
      is_whole = true;
      for (const auto& [key, role] : keys_and_roles) {
        role_ = role;
        if (block_.has(key)) is_whole = is_whole && add(block_[key]);
      }
    }
    return is_whole ? TransportData{block_.text("BibTeX"), parts_} : TransportData{};
  }

 private:
  // CoolProp keeps some correlations in its code. Those of the named fluids are in our own files.
  bool borrow(const std::string& name) {
    const std::map<std::string, std::string> owners{{"Water", "H2O"},
                                                    {"Helium", "He"},
                                                    {"Methane", "CH4"},
                                                    {"Hydrogen", "H2"},
                                                    {"CarbonDioxideLaeseckeJPCRD2017", "CO2"},
                                                    {"CarbonDioxideHuberJPCRD2016", "CO2"}};
    if (!owners.contains(name)) return false;
    const FluidData owner = read_named_fluid(owners.at(name));
    std::ranges::copy_if((owner.*property_).parts, std::back_inserter(parts_),
                         [&](const TransportPart& part) { return role_.empty() || part.role == role_; });
    return true;
  }

  void add_part(const char* form, double temperature, double density,
                std::map<std::string, Numbers> numbers) {
    numbers.insert({{"temperature", {temperature}}, {"density", {density}}});
    parts_.push_back({role_, form, std::move(numbers)});
  }

  bool add(const JsonEntry& part) {
    if (part.has("hardcoded")) return part.text("hardcoded") == "None" || borrow(part.text("hardcoded"));
    return property_ == &FluidData::conductivity ? add_conductivity(part)
           : role_ == "dilute"                   ? add_dilute_viscosity(part)
                                                 : add_dense_viscosity(part);
  }

  bool add_dilute_viscosity(const JsonEntry& part) {
    const std::string type = part.text("type");
    const auto size = [&](double molar_mass) {
      return std::sqrt(1000 * molar_mass) / std::pow(1e9 * block_.positive("sigma_eta"), 2);
    };
    if (type == "collision_integral") {
      Numbers exponents;
      for (const Numbers& row : part.rows({"a", "t"}))
        exponents.insert(exponents.end(), row.begin(), row.end());
      add_part(
          "collision-integral", block_.positive("epsilon_over_k"), 1,
          {{"factor", {part.positive("C") * size(part.positive("molar_mass"))}}, {"logarithms", exponents}});
    } else if (type == "kinetic_theory") {
      add_part("lennard-jones", block_.positive("epsilon_over_k"), 1,
               {{"factor", {26.692e-9 * size(fluid_.molar_mass)}}});
    } else if (type == "powers_of_T" || type == "powers_of_Tr") {
      add_part("series", part.number("T_reducing", 1), 1,
               {{"terms", in_temperature(part.rows({"a", "t"}), -1)}});
    } else if (type == "collision_integral_powers_of_Tstar") {
      const double scale = part.positive("T_reducing");
      add_part("ratio", scale, 1,
               {{"terms", {part.positive("C") * std::sqrt(scale), 0, -0.5, 0, 0}},
                {"divisor", in_temperature(part.rows({"a", "t"}), -1)}});
    } else {
      return false;
    }
    return true;
  }

  bool add_dense_viscosity(const JsonEntry& part) {
    const std::string type = part.text("type");
    if (type == "Rainwater-Friend") {
      add_part("times-dilute", block_.positive("epsilon_over_k"),
               fluid_.molar_mass / (avogadro * std::pow(block_.positive("sigma_eta"), 3)),
               {{"terms", in_temperature(part.rows({"b", "t"}), -1, 1, 1)}});
    } else if (type == "empirical") {
      add_part("series", part.positive("T_reducing"), part.positive("rhomolar_reducing") * fluid_.molar_mass,
               {{"terms", in_both(part.rows({"n", "d", "t"}))}});
    } else if (type == "modified_Batschinski_Hildebrand") {
      const double temperature = part.positive("T_reduce");
      const double density = part.positive("rhomolar_reduce") * fluid_.molar_mass;
      add_part("series", temperature, density,
               {{"terms", in_both(part.rows({"a", "d1", "t1", "gamma", "l"}), -1)}});
      add_part("free-volume", temperature, density,
               {{"terms", in_both(part.rows({"f", "d2", "t2"}))},
                {"packing", in_temperature(part.rows({"g", "h"}), 1)},
                {"divisor", in_temperature(part.rows({"p", "q"}), 1)}});
    } else if (type == "friction_theory") {
      add_friction(part);
    } else {
      return false;
    }
    return true;
  }

  void add_friction(const JsonEntry& part) {
    struct Kind {
      const char* coefficients;
      const char* exponent;
      double pressure, power;
    };
    Numbers terms;
    for (const Kind& kind : {Kind{"Ai", "Ni", 0, 1},
                             {"Aii", "Nii", 0, 2},
                             {"Aa", "Na", 1, 1},
                             {"Aaa", "Naa", 1, 2},
                             {"Aaaa", "Naaa", 1, 3},
                             {"Ar", "Nr", 2, 1},
                             {"Adrdr", "Nrr", 2, 2},
                             {"Arr", "Nrr", 3, 2},
                             {"Arrr", "Nrrr", 3, 3}}) {
      if (!part.has(kind.coefficients)) continue;
      const Table a = part.rows({kind.coefficients});
      if (a.size() != 3) part[kind.coefficients].refuse("needs three numbers");
      terms.insert(terms.end(), {a[0][0] - a[1][0] * part["c1"].number() - a[2][0] * part["c2"].number(),
                                 a[1][0], a[2][0], part.number(kind.exponent, 1), kind.pressure, kind.power});
    }
    add_part("friction", part.positive("T_reduce"), 1, {{"frictions", terms}});
  }

  bool add_conductivity(const JsonEntry& part) {
    const std::string type = part.text("type");
    const double temperature = fluid_.reducing_temperature;
    if (type == "ratio_of_polynomials") {
      add_part("ratio", part.positive("T_reducing"), 1,
               {{"terms", in_temperature(part.rows({"A", "n"}), -1)},
                {"divisor", in_temperature(part.rows({"B", "m"}), -1)}});
    } else if (type == "eta0_and_poly") {
      const Table rows = part.rows({"A", "t"});
      if (rows.empty()) part["A"].refuse("is empty");
      add_part("times-dilute", temperature, 1, {{"terms", in_temperature({rows.front()}, 0, 1e6)}});
      add_part("series", temperature, 1, {{"terms", in_temperature({rows.begin() + 1, rows.end()}, 1)}});
    } else if (type == "polynomial") {
      add_part("series", part.positive("T_reducing"), part.positive("rhomass_reducing"),
               {{"terms", in_both(part.rows({"B", "d", "t"}))}});
    } else if (type == "polynomial_and_exponential") {
      add_part("series", temperature, fluid_.reducing_density,
               {{"terms", in_both(part.rows({"A", "d", "t", "gamma", "l"}))}});
    } else if (type == "simplified_Olchowy_Sengers") {
      add_part("crossover", part.number("T_ref", 1.5 * temperature), fluid_.reducing_density,
               {{"factor", {part.number("R0", 1.03)}},
                {"amplitude", {part.number("GAMMA", 0.0496)}},
                {"length", {part.number("zeta0", 1.94e-10)}},
                {"cutoff", {1 / part.number("qD", 2e9)}},
                {"exponents", {part.number("nu", 0.63), part.number("gamma", 1.239)}}});
    } else {
      return false;
    }
    return true;
  }

  JsonEntry block_;
  const FluidData& fluid_;
  TransportData FluidData::*property_;
  std::string role_;
  std::vector<TransportPart> parts_;
};

}  // namespace

// A file may list several correlations, the best first.
void read_coolprop_transport(const JsonEntry& block, FluidData& fluid) {
  const auto read = [&](const char* key, TransportData FluidData::*property,
                        std::initializer_list<std::pair<const char*, const char*>> roles) {
    if (!block.has(key)) return;
    for (const JsonEntry& correlation : block[key].list()) {
      if ((fluid.*property).parts.empty())
        fluid.*property = Translation(correlation, fluid, property).result(roles);
    }
  };
  read("viscosity", &FluidData::viscosity,
       {{"dilute", "dilute"}, {"initial_density", "initial"}, {"higher_order", "dense"}});
  read("conductivity", &FluidData::conductivity,
       {{"dilute", "dilute"}, {"residual", "dense"}, {"critical", "critical"}});
}

}  // namespace brezza
