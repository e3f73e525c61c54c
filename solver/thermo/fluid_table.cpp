#include "solver/thermo/fluid_table.hpp"

#include <algorithm>

namespace brezza {
namespace {

std::string plain(const std::string& name) {
  std::string result;
  for (const char c : name) {
    if (c == ' ' || c == '\t' || c == '-' || c == '_') continue;
    result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return result;
}

}  // namespace

// Each comment names the source of the molar mass and critical constants. Unless it says otherwise, cp is
// from McBride, Gordon and Reno, NASA TM-4513 (1993). docs/fluids.md has the full references.
const std::vector<Fluid>& fluid_table() {
  // clang-format off
  static const std::vector<Fluid> table{
    // Lemmon and Span (2006).
    {"N2O", {"nitrous oxide", "R744A"}, 0.0440128, 309.52, 7245000, 0.1613,
     {{2.2571686, 0.0113046338, -1.3671035e-05, 9.68162098e-09, -2.93055583e-12},
      {4.82318873, 0.00262685279, -9.58426058e-07, 1.59991296e-10, -9.77416939e-15}}, {200, 1000, 6000}},
    // Span and Wagner (1996).
    {"CO2", {"carbon dioxide", "R744"}, 0.0440098, 304.1282, 7377300, 0.22394,
     {{2.35677352, 0.00898459677, -7.12356269e-06, 2.45919022e-09, -1.43699548e-13},
      {4.63659493, 0.00274131991, -9.95828531e-07, 1.60373011e-10, -9.16103468e-15}}, {200, 1000, 6000}},
    // Span et al. (2000).
    {"N2", {"nitrogen"}, 0.02801348, 126.192, 3395800, 0.0372,
     {{3.53100528, -0.000123660987, -5.02999437e-07, 2.43530612e-09, -1.40881235e-12},
      {2.95257626, 0.00139690057, -4.92631691e-07, 7.86010367e-11, -4.60755321e-15}}, {200, 1000, 6000}},
    // Schmidt and Wagner (1985), Stewart et al. (1991).
    {"O2", {"oxygen"}, 0.0319988, 154.581, 5043000, 0.0222,
     {{3.78245636, -0.00299673415, 9.847302e-06, -9.68129508e-09, 3.24372836e-12},
      {3.66096083, 0.000656365523, -1.41149485e-07, 2.05797658e-11, -1.29913248e-15}}, {200, 1000, 6000}},
    // Tegeler et al. (1999).
    {"Ar", {"argon"}, 0.039948, 150.687, 4863000, -0.00219,
     {{2.5, 0, 0, 0, 0}}, {200, 6000}},
    // Setzmann and Wagner (1991).
    {"CH4", {"methane"}, 0.0160428, 190.564, 4599200, 0.01142,
     {{5.14987613, -0.0136709788, 4.91800599e-05, -4.84743026e-08, 1.66693956e-11},
      {1.63552643, 0.0100842795, -3.36916254e-06, 5.34958667e-10, -3.15518833e-14}}, {200, 1000, 6000}},
    // Wagner and Pruss (2002). Stiffened liquid: Saurel et al. (2008).
    {"H2O", {"water", "steam"}, 0.018015268, 647.096, 22064000, 0.344292084,
     {{4.19864056, -0.0020364341, 6.52040211e-06, -5.48797062e-09, 1.77197817e-12},
      {2.67703787, 0.00297318329, -7.7376969e-07, 9.44336689e-11, -4.26900959e-15}}, {200, 1000, 6000},
     StiffenedConstants{2.35, 1816, 1e9, -1167e3}},
    // Leachman et al. (2009).
    {"H2", {"hydrogen"}, 0.00201588, 33.145, 1296400, -0.219,
     {{2.34433112, 0.00798052075, -1.9478151e-05, 2.01572094e-08, -7.37611761e-12},
      {2.93286579, 0.000826607967, -1.46402335e-07, 1.54100359e-11, -6.88804432e-16}}, {200, 1000, 6000}},
    // Ortiz-Vega et al. (2019).
    {"He", {"helium"}, 0.004002602, 5.1953, 228326.07, -0.383539925,
     {{2.5, 0, 0, 0, 0}}, {200, 6000}},
    // Lemmon et al. (2000). cp is the molar mean of N2, O2 and Ar.
    {"air", {"dry air"}, 0.02896546, 132.5306, 3786000, 0.0335,
     {{3.57405379, -0.000724358072, 1.66987851e-06, -1.25616479e-10, -4.21045074e-13},
      {3.09674346, 0.00122873175, -4.14403955e-07, 6.5712916e-11, -3.8714888e-15}}, {200, 1000, 6000}},
    // Tillner-Roth and Baehr (1994). cp is a fit to their formula, within 0.04 %.
    {"R134a", {"HFC-134a", "tetrafluoroethane"}, 0.102032, 374.21, 4059280, 0.32684,
     {{1.65157134, 0.0390515548, -4.80903027e-05, 5.32347437e-08, -2.56305134e-11}}, {170, 600}},
    // Thol et al. (2016). cp is a fit to their formula, within 0.22 %.
    {"MM", {"hexamethyldisiloxane"}, 0.16237752, 518.7, 1931130, 0.418,
     {{18.5885636, -0.0169857703, 0.000284445727, -4.5092638e-07, 2.32366506e-10}}, {250, 700}},
    // Thol et al. (2017). cp is a fit to their formula, within 0.2 %.
    {"MDM", {"octamethyltrisiloxane"}, 0.23653146, 565.3609, 1437537.76, 0.528065849,
     {{40.3262427, -0.151603042, 0.000789376312, -1.13481085e-06, 5.59114385e-10}}, {250, 700}},
  };
  // clang-format on
  return table;
}

bool same_name(const std::string& first, const std::string& second) {
  return plain(first) == plain(second);
}

const Fluid* find_fluid(const std::string& name) {
  const auto matches = [&](const std::string& known) { return same_name(known, name); };
  for (const Fluid& fluid : fluid_table()) {
    if (matches(fluid.name) || std::ranges::any_of(fluid.aliases, matches)) return &fluid;
  }
  return nullptr;
}

}  // namespace brezza
