#include "solver/diagnostics/fluid_notices.hpp"

#include <algorithm>

#include "solver/base/ranks.hpp"
#include "solver/base/text.hpp"
#include "solver/thermo/reference_gas.hpp"

namespace brezza {
namespace {

double pressure_at(const Snapshot& snapshot, std::size_t node) {
  return snapshot.background_pressure[node] + snapshot.gauge_pressure[node];
}

std::string place_of(const Snapshot& snapshot, std::size_t node) {
  Point point{};
  for (int k = 0; k < snapshot.geometry->dimension; ++k) point[k] = snapshot.geometry->positions[k][node];
  return point_text(point, snapshot.geometry->dimension);
}

std::string conditions(double pressure, double temperature) {
  return short_text(pressure / 1e5, 4) + " bar and " + short_text(temperature, 5) + " K";
}

/// The nodes with the extremes of temperature and pressure, and a few with temperatures spread between.
std::vector<std::size_t> telling_nodes(const Snapshot& snapshot) {
  constexpr int bands = 12;
  const auto [coldest, hottest] = std::ranges::minmax_element(snapshot.temperature);
  std::vector<std::size_t> nodes(bands + 2, coldest - snapshot.temperature.begin());
  for (std::size_t node = 0; node < snapshot.temperature.size(); ++node) {
    const double place = (snapshot.temperature[node] - *coldest) / (*hottest - *coldest);
    if (place > 0) nodes[2 + std::min(bands - 1, static_cast<int>(bands * place))] = node;
    if (pressure_at(snapshot, node) < pressure_at(snapshot, nodes[0])) nodes[0] = node;
    if (pressure_at(snapshot, node) > pressure_at(snapshot, nodes[1])) nodes[1] = node;
  }
  nodes.insert(nodes.end(), {static_cast<std::size_t>(coldest - snapshot.temperature.begin()),
                             static_cast<std::size_t>(hottest - snapshot.temperature.begin())});
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

/// The worst of a law's errors, over what is tolerable for each property.
class Comparison {
 public:
  explicit Comparison(const FluidSettings& fluid) : reference_(fluid.reference), fluid_(*fluid.reference) {}

  void add(const GasState& own, const std::string& place) {
    if (!range_remark(fluid_.data(), own.pressure, own.temperature).empty()) return;
    const GasState real =
        reference_.state(reference_.density(own.pressure, own.temperature), own.temperature);
    const auto compare = [&](double GasState::*property, double tolerable, const std::string& lead,
                             const char* less, const char* more) {
      const double ratio = own.*property / real.*property;
      if (!(std::abs(ratio - 1) > excess_ * tolerable)) return;
      excess_ = std::abs(ratio - 1) / tolerable;
      text_ = lead +
              (ratio < 3 ? short_text(std::round(100 * std::abs(ratio - 1))) + " % too "
                         : short_text(ratio, 2) + " times too ") +
              (ratio < 1 ? less : more) + " " + place + ", at " + conditions(own.pressure, own.temperature);
    };
    compare(&GasState::density, 0.05, "is ", "light", "dense");
    compare(&GasState::sound_speed, 0.1, "has a sound speed ", "low", "high");
    compare(&GasState::cp, 0.2, "has a heat capacity ", "low", "high");
  }

  /// The worst on any rank. Empty if all are tolerable.
  std::string text() const { return ranks::from(ranks::with_most(excess_), text_); }

 private:
  ReferenceGas reference_;
  const ReferenceFluid& fluid_;
  double excess_ = 1;
  std::string text_;
};

}  // namespace

std::vector<std::string> transport_notices(const Case& settings) {
  const FluidSettings& fluid = settings.fluid;
  if (!fluid.reference) return {};
  const FluidData& data = fluid.reference->data();
  if (!fluid.is_viscous() && !settings.origins.contains("fluid.viscosity")) {
    return {data.name +
            " is run inviscid, since the case gives no fluid.viscosity. Write viscosity = \"reference\" for "
            "the real one, or 0 if you mean it."};
  }
  std::string estimated;
  if (fluid.has_reference_viscosity && data.viscosity.parts.empty()) estimated = "viscosity";
  if (fluid.has_reference_conductivity && data.conductivity.parts.empty())
    estimated += estimated.empty() ? "conductivity" : " and conductivity";
  if (estimated.empty()) return {};
  return {estimate_notice(data, estimated)};
}

std::optional<std::string> poor_law_warning(const Case& settings, const Snapshot& snapshot,
                                            const Interval& boundary_temperatures) {
  const FluidSettings& fluid = settings.fluid;
  if (!fluid.reference || fluid.law->is_reference()) return {};
  Comparison comparison(fluid);
  for (const std::size_t node : telling_nodes(snapshot))
    comparison.add(fluid.law->state(snapshot.density[node], snapshot.temperature[node]),
                   "near " + place_of(snapshot, node));
  for (const double temperature : {boundary_temperatures.least, boundary_temperatures.most}) {
    if (!boundary_temperatures.is_empty())
      comparison.add(fluid.law->state(fluid.law->density(pressure_at(snapshot, 0), temperature), temperature),
                     "on a boundary");
  }
  const std::string text = comparison.text();
  if (text.empty()) return {};
  return fluid.law->name() + " " + fluid.reference->data().name + " " + text +
         ". For the real fluid, set fluid.eos = \"reference\".";
}

bool leaves_range(const Case& settings, const std::array<double, 2>& temperatures, double most_pressure) {
  const FluidSettings& fluid = settings.fluid;
  if (!fluid.law->is_reference() && !fluid.has_reference_viscosity && !fluid.has_reference_conductivity)
    return false;
  return std::ranges::any_of(temperatures, [&](double temperature) {
    return !range_remark(fluid.reference->data(), most_pressure, temperature).empty();
  });
}

std::string range_warning(const Case& settings, const Snapshot& snapshot) {
  std::optional<std::string> warning;
  for (const std::size_t node : telling_nodes(snapshot)) {
    const double pressure = pressure_at(snapshot, node);
    const std::string remark =
        range_remark(settings.fluid.reference->data(), pressure, snapshot.temperature[node]);
    if (!remark.empty() && !warning)
      warning = "at " + place_of(snapshot, node) + ", with " +
                conditions(pressure, snapshot.temperature[node]) + ", " + remark +
                ". Its properties there are extrapolated.";
  }
  return ranks::first_text(warning).value_or(
      "the fluid has left the range of its reference equation, and its properties are extrapolated.");
}

}  // namespace brezza
