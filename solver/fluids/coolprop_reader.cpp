#include <algorithm>

#include "solver/fluids/coolprop_transport.hpp"

namespace brezza {
namespace {

// cp / R = c T^t, integrated from T0, gives the Helmholtz energy h / (R T) - s / R.
void add_heat_capacity(double c, double t, const JsonEntry& term, IdealTerms& ideal) {
  const double scale = term.positive("Tc");
  const double start = term.positive("T0");
  const double tau = scale / start;
  if (t == 0) {
    ideal.logarithm += c;
    ideal.powers.insert(ideal.powers.end(), {{c * (1 - std::log(tau)), 0}, {-c / tau, 1}});
  } else if (t == -1) {
    ideal.tau_logarithm -= c / scale;
    ideal.powers.insert(ideal.powers.end(), {{-c / start, 0}, {c / scale * (1 + std::log(tau)), 1}});
  } else {
    ideal.powers.insert(ideal.powers.end(), {{-c * std::pow(scale, t) / (t * (t + 1)), -t},
                                             {c * std::pow(start, t) / t, 0},
                                             {-c * std::pow(start, t + 1) / (scale * (t + 1)), 1}});
  }
}

// Aly and Lee (1981): cp / R = c0 + c1 (x / sinh x)^2 + c3 (y / cosh y)^2, with x = c2 / T and y = c4 / T.
void add_aly_lee(const JsonEntry& term, IdealTerms& ideal) {
  const auto c = term.rows({"c"});
  if (c.size() != 5) term["c"].refuse("needs five numbers");
  add_heat_capacity(c[0][0], 0, term, ideal);
  if (c[1][0] != 0) ideal.oscillators.push_back({c[1][0], -2 * c[2][0] / term.positive("Tc"), 1, -1});
  if (c[3][0] != 0) ideal.oscillators.push_back({-c[3][0], -2 * c[4][0] / term.positive("Tc"), 1, 1});
}

[[noreturn]] void refuse_term(const JsonEntry& term) {
  term["type"].refuse("Brezza has no term \"" + term.text("type") + "\"");
}

void add_ideal_term(const JsonEntry& term, IdealTerms& ideal) {
  const auto is = [&](const char* kind) {
    return term.text("type") == std::string("IdealGasHelmholtz") + kind;
  };
  if (is("Lead") || is("EnthalpyEntropyOffset")) {
    ideal.powers.insert(ideal.powers.end(), {{term["a1"].number(), 0}, {term["a2"].number(), 1}});
  } else if (is("LogTau")) {
    ideal.logarithm += term["a"].number();
  } else if (is("Power")) {
    for (const auto& row : term.rows({"n", "t"})) ideal.powers.push_back({row[0], row[1]});
  } else if (is("PlanckEinstein")) {
    for (const auto& row : term.rows({"n", "t"})) ideal.oscillators.push_back({row[0], -row[1]});
  } else if (is("PlanckEinsteinFunctionT")) {
    for (const auto& row : term.rows({"n", "v"}))
      ideal.oscillators.push_back({row[0], -row[1] / term.positive("Tcrit")});
  } else if (is("PlanckEinsteinGeneralized")) {
    for (const auto& row : term.rows({"n", "t", "c", "d"}))
      ideal.oscillators.push_back({row[0], row[1], row[2], row[3]});
  } else if (is("CP0Constant")) {
    add_heat_capacity(term["cp_over_R"].number(), 0, term, ideal);
  } else if (is("CP0PolyT")) {
    for (const auto& row : term.rows({"c", "t"})) add_heat_capacity(row[0], row[1], term, ideal);
  } else if (is("CP0AlyLee")) {
    add_aly_lee(term, ideal);
  } else {
    refuse_term(term);
  }
}

void add_residual_term(const JsonEntry& term, FluidData& fluid) {
  const auto is = [&](const char* kind) {
    return term.text("type") == std::string("ResidualHelmholtz") + kind;
  };
  const auto unless_zero = [](double exponent) { return exponent != 0 ? 1.0 : 0.0; };
  std::vector<ResidualTerm>& terms = fluid.residual;
  if (is("Power")) {
    for (const auto& r : term.rows({"n", "d", "t", "l"}))
      terms.push_back({r[0], r[1], r[2], unless_zero(r[3]), r[3]});
  } else if (is("Exponential")) {
    for (const auto& r : term.rows({"n", "d", "t", "g", "l"}))
      terms.push_back({r[0], r[1], r[2], r[3], r[4]});
  } else if (is("DoubleExponential")) {
    for (const auto& r : term.rows({"n", "d", "t", "gd", "ld", "gt", "lt"}))
      terms.push_back({r[0], r[1], r[2], r[3], r[4], r[5], r[6]});
  } else if (is("Lemmon2005")) {
    for (const auto& r : term.rows({"n", "d", "t", "l", "m"}))
      terms.push_back({r[0], r[1], r[2], unless_zero(r[3]), r[3], unless_zero(r[4]), r[4]});
  } else if (is("Gaussian")) {
    for (const auto& r : term.rows({"n", "d", "t", "eta", "epsilon", "beta", "gamma"}))
      terms.push_back({r[0], r[1], r[2], 0, 0, 0, 0, r[3], r[4], r[5], r[6]});
  } else if (is("GaoB")) {
    for (const auto& r : term.rows({"n", "d", "t", "eta", "epsilon", "beta", "gamma", "b"}))
      terms.push_back({r[0], r[1], r[2], 0, 0, 0, 0, -r[3], r[4], r[5], r[6], r[7]});
  } else if (is("NonAnalytic")) {
    for (const auto& r : term.rows({"n", "a", "b", "beta", "A", "B", "C", "D"}))
      fluid.critical.push_back({r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7]});
  } else {
    refuse_term(term);
  }
}

nlohmann::json parse(const std::string& text, const std::string& file) {
  const auto refuse_depth = [&](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
    if (depth > 30) throw InputError({file, 0, ""}, "is nested too deeply to be a fluid file");
    return true;
  };
  const std::string lead = "is not valid JSON, so it is no fluid file in CoolProp's format";
  try {
    return nlohmann::json::parse(text, refuse_depth, true, true);
  } catch (const nlohmann::json::parse_error& error) {
    const auto end = text.begin() + static_cast<std::ptrdiff_t>(std::min(error.byte, text.size()));
    throw InputError({file, 1 + static_cast<int>(std::count(text.begin(), end, '\n')), ""}, lead);
  } catch (const nlohmann::json::exception&) {
    throw InputError({file, 0, ""}, lead + ": a number is too large");
  }
}

}  // namespace

FluidData parse_coolprop_fluid(const std::string& text, const std::string& file) {
  const nlohmann::json json = parse(text, file);
  const JsonEntry whole(json, {file, 0, ""});
  if (whole.list().size() > 1 && whole.first().has("EOS")) whole.refuse("holds several fluids: keep one");
  const JsonEntry root = whole.first();
  const JsonEntry equation = root["EOS"].first();
  const JsonEntry reducing = equation["STATES"]["reducing"];
  const JsonEntry triple = equation["STATES"]["sat_min_liquid"];

  FluidData fluid;
  fluid.name = root.has("INFO") ? root["INFO"].text("NAME") : "";
  if (fluid.name.empty()) fluid.name = std::filesystem::path(file).stem().string();
  fluid.source = equation.text("BibTeX_EOS");
  fluid.molar_mass = equation.positive("molar_mass");
  fluid.gas_constant = equation.positive("gas_constant") / fluid.molar_mass;
  fluid.reducing_temperature = reducing.positive("T");
  fluid.reducing_density = reducing.positive("rhomolar") * fluid.molar_mass;
  fluid.reducing_pressure = reducing.positive("p");
  fluid.triple_temperature = triple.positive("T");
  if (fluid.triple_temperature >= fluid.reducing_temperature)
    triple["T"].refuse("must lie below the critical temperature");
  fluid.triple_liquid_density = triple.positive("rhomolar") * fluid.molar_mass;
  fluid.highest_temperature = equation.positive("T_max");
  fluid.highest_pressure = equation.positive("p_max");
  fluid.acentric_factor = equation.number("acentric", 0);
  for (const JsonEntry& term : equation["alpha0"].list()) add_ideal_term(term, fluid.ideal);
  for (const JsonEntry& term : equation["alphar"].list()) add_residual_term(term, fluid);
  if (fluid.residual.empty()) equation["alphar"].refuse("has no terms");
  if (root.has("TRANSPORT")) read_coolprop_transport(root["TRANSPORT"], fluid);
  return fluid;
}

}  // namespace brezza
