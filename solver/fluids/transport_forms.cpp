#include "solver/fluids/transport_forms.hpp"

#include <cmath>
#include <numbers>

#include "solver/base/errors.hpp"

namespace brezza {
namespace {

using std::numbers::pi;
using Inputs = const TransportInputs&;

/// Reduces a state by a part's own `density` and `temperature`.
struct Scales {
  double density;
  double temperature;

  double delta(Inputs at) const { return at.state.density / density; }
  double tau(Inputs at) const { return temperature / at.state.temperature; }
};

/// The sum of n delta^d tau^t exp(-g delta^l).
struct Series {
  Scales scales;
  std::vector<std::array<double, 5>> terms;

  double operator()(Inputs at) const {
    const double log_delta = std::log(scales.delta(at));
    const double log_tau = std::log(scales.tau(at));
    double sum = 0;
    for (const auto& [n, d, t, g, l] : terms)
      sum += n * std::exp(d * log_delta + t * log_tau - (g == 0 ? 0 : g * std::exp(l * log_delta)));
    return sum;
  }
};

/// The numbers of one part.
class Given {
 public:
  Given(const TransportPart& part, const FluidData& fluid) : part_(part), fluid_(fluid) {}

  template <std::size_t Columns>
  std::vector<std::array<double, Columns>> rows(const std::string& key) const {
    const auto found = part_.numbers.find(key);
    if (found == part_.numbers.end() || found->second.size() % Columns != 0) refuse(key, Columns);
    std::vector<std::array<double, Columns>> table(found->second.size() / Columns);
    for (std::size_t i = 0; i < found->second.size(); ++i) table[i / Columns][i % Columns] = found->second[i];
    return table;
  }

  template <std::size_t Columns>
  std::array<double, Columns> row(const std::string& key) const {
    if (rows<Columns>(key).size() != 1) refuse(key, Columns);
    return rows<Columns>(key)[0];
  }

  double number(const std::string& key) const { return row<1>(key)[0]; }
  Scales scales() const { return {number("density"), number("temperature")}; }
  Series series(const std::string& key = "terms") const { return {scales(), rows<5>(key)}; }

 private:
  [[noreturn]] void refuse(const std::string& key, std::size_t count) const {
    throw InputError({fluid_.name, 0, key}, "the form \"" + part_.form + "\" needs " + std::to_string(count) +
                                                " numbers in a row here");
  }

  const TransportPart& part_;
  const FluidData& fluid_;
};

// Another gas law may ask at a density where the reference equation is unstable. A floor keeps that finite.
double compliance(Inputs at, const Properties& state) {
  return 1 / std::max(state.by_density, 1e-7 * at.fluid.data().gas_constant * state.temperature);
}

/// The length over which the density fluctuates near the critical point. The part's temperature is one at
/// which it has died away.
class CorrelationLength {
 public:
  explicit CorrelationLength(const Given& given)
      : scales_(given.scales()),
        length_(given.number("length")),
        amplitude_(given.number("amplitude")),
        exponents_(given.row<2>("exponents")) {}

  double operator()(Inputs at) const {
    const FluidData& fluid = at.fluid.data();
    if (!at.state.is_stable()) return 0;
    const Properties far = helmholtz_properties(fluid, at.state.density, scales_.temperature);
    const double excess = fluid.reducing_pressure * scales_.delta(at) / scales_.density *
                          (compliance(at, at.state) - scales_.tau(at) * compliance(at, far));
    return excess > 0 ? length_ * std::pow(excess / amplitude_, exponents_[0] / exponents_[1]) : 0;
  }

 private:
  Scales scales_;
  double length_;
  double amplitude_;
  std::array<double, 2> exponents_;
};

TransportForm ratio(const Given& given) {
  return [terms = given.series(), divisor = given.series("divisor")](Inputs at) {
    return terms(at) / divisor(at);
  };
}

TransportForm times_dilute(const Given& given) {
  return [terms = given.series()](Inputs at) { return at.dilute_viscosity * terms(at); };
}

TransportForm fitted_collisions(const Given& given) {
  return [scales = given.scales(), factor = given.number("factor"),
          terms = given.rows<2>("logarithms")](Inputs at) {
    double sum = 0;
    for (const auto& [a, power] : terms) sum += a * std::pow(-std::log(scales.tau(at)), power);
    return factor * std::sqrt(at.state.temperature) * std::exp(-sum);
  };
}

TransportForm lennard_jones(const Given& given) {
  return [scales = given.scales(), factor = given.number("factor")](Inputs at) {
    return factor * std::sqrt(at.state.temperature) / collision_integral(1 / scales.tau(at));
  };
}

// Batschinski and Hildebrand's term, which grows as the molecules near their close packing.
TransportForm free_volume(const Given& given) {
  return [terms = given.series(), packing = given.series("packing"),
          divisor = given.series("divisor")](Inputs at) {
    const double factor = terms(at);
    const double close = packing(at) / divisor(at);
    return factor == 0 ? 0 : factor * (1 / (close - terms.scales.delta(at)) - 1 / close);
  };
}

// Quinones-Cisneros and Deiters (2006). The pressures, in bar, are the ideal, the attractive, the repulsive
// less the ideal, and the repulsive one.
TransportForm friction(const Given& given) {
  return [scales = given.scales(), terms = given.rows<6>("frictions")](Inputs at) {
    const Properties& state = at.state;
    const double ideal = state.density * at.fluid.data().gas_constant * state.temperature;
    const double repulsive = state.temperature * state.by_temperature;
    const std::array pressures{ideal, state.pressure - repulsive, repulsive - ideal, repulsive};
    const double tau = scales.tau(at);
    double sum = 0;
    for (const auto& [a, b, c, t, which, power] : terms)
      sum += (a + b * std::exp(tau) + c * std::exp(tau * tau)) * std::pow(tau, t) *
             std::pow(pressures.at(static_cast<std::size_t>(which)) / 1e5, power);
    return sum;
  };
}

// Olchowy and Sengers (1989): the conductivity that critical fluctuations add.
TransportForm crossover(const Given& given) {
  return [scales = given.scales(), length = CorrelationLength(given), factor = given.number("factor"),
          cutoff = given.number("cutoff")](Inputs at) {
    constexpr double boltzmann = 1.380649e-23;
    const double y = length(at) / cutoff;
    if (y < 1e-7) return 0.0;
    const Properties& state = at.state;
    const double cp = state.cv + state.temperature * std::pow(state.by_temperature / state.density, 2) *
                                     compliance(at, state);
    const double modes = (cp - state.cv) * std::atan(y) + state.cv * y +
                         cp * std::expm1(-1 / (1 / y + std::pow(y / scales.delta(at), 2) / 3));
    return factor * boltzmann * state.density * state.temperature * modes /
           (3 * pi * pi * at.viscosity * y * cutoff);
  };
}

// Laesecke and Muzny (2017), equation 4.
TransportForm laesecke(const Given& given) {
  return [a = given.row<7>("a"), factor = given.number("factor")](Inputs at) {
    const double root = std::sqrt(at.state.temperature);
    const double cube_root = std::cbrt(at.state.temperature);
    return factor * root /
           (a[0] + a[1] * std::sqrt(cube_root) + a[2] * std::exp(a[3] * cube_root) +
            (a[4] + a[5] * cube_root) * std::exp(-cube_root) + a[6] * root);
  };
}

// Muzny, Huber and Kazakov (2013).
TransportForm muzny(const Given& given) {
  return [scales = given.scales(), c = given.row<6>("c")](Inputs at) {
    const double square = std::pow(scales.delta(at), 2);
    const double warmth = 1 / scales.tau(at);
    return c[0] * square *
           std::exp(c[1] * warmth + c[2] / warmth + c[3] * square / (c[4] + warmth) +
                    c[5] * std::pow(square, 3));
  };
}

// Huber et al. (2009, 2012) multiply the dilute value by exp(delta sum n (tau - 1)^i (delta - 1)^j).
TransportForm water_density(const Given& given) {
  return [scales = given.scales(), terms = given.rows<3>("powers")](Inputs at) {
    double sum = 0;
    for (const auto& [n, i, j] : terms)
      sum += n * std::pow(scales.tau(at) - 1, i) * std::pow(scales.delta(at) - 1, j);
    return at.sum * std::expm1(scales.delta(at) * sum);
  };
}

// Huber et al. (2009). With c and d the correlation length over two cutoffs, the viscosity grows by
// exp(factor Y).
TransportForm water_fluctuations(const Given& given) {
  return [length = CorrelationLength(given), factor = given.number("factor"),
          cutoffs = given.row<2>("cutoffs")](Inputs at) {
    const double xi = length(at);
    const double c = xi / cutoffs[0];
    const double d = xi / cutoffs[1];
    double y = c * std::pow(d, 5) * (1 - c + c * c - 765.0 / 504 * d * d) / 5;
    if (xi > 0.3817016416e-9) {
      const double psi = std::atan(d);
      const double w = std::sqrt(std::abs((c - 1) / (c + 1))) * std::tan(psi / 2);
      const double l = 2 * (c > 1 ? std::atanh(w) : std::atan(w));
      y = std::sin(3 * psi) / 12 - std::sin(2 * psi) / (4 * c) + (1 / (c * c) - 1.25) * std::sin(psi) -
          ((1 - 1.5 * c * c) * psi - std::pow(std::abs(c * c - 1), 1.5) * l) / (c * c * c);
    }
    return at.sum * std::expm1(factor * y);
  };
}

// factor tau^t exp(a series).
TransportForm exponential(const Given& given) {
  return [terms = given.series(), lead = given.row<2>("lead")](Inputs at) {
    return lead[0] * std::pow(terms.scales.tau(at), lead[1]) * std::exp(terms(at));
  };
}

// Arp, McCarty and Friend (1998). Row k holds the powers -1 to 3 of log(T) that multiply delta^k in the
// logarithm. Above 100 K another fit replaces the dilute part, and above 300 K the rest stays as it is.
TransportForm arp(const Given& given) {
  return [scales = given.scales(), rows = given.rows<5>("logarithms"), hot = exponential(given)](Inputs at) {
    const double x = std::log(std::min(at.state.temperature, 300.0));
    std::array<double, 2> sums{};
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const auto& c = rows[k];
      sums[k > 0 ? 1 : 0] +=
          std::pow(scales.delta(at), k) * (c[0] / x + c[1] + x * (c[2] + x * (c[3] + x * c[4])));
    }
    const double cold = 1e-7 * std::exp(sums[0]);
    return (at.state.temperature > 100 ? hot(at) : cold) + cold * std::expm1(sums[1]);
  };
}

TransportForm times_logarithm(const Given& given) {
  return [terms = given.series(), scale = given.number("scale")](Inputs at) {
    return terms(at) * std::log(at.state.density / scale);
  };
}

// Hands and Arp (1981), with the compressibility of the reference equation.
TransportForm hands(const Given& given) {
  return [scales = given.scales(), factor = given.number("factor"), widths = given.row<2>("widths"),
          limits = given.row<2>("limits")](Inputs at) {
    const Properties& state = at.state;
    if (state.temperature <= limits[0] || state.temperature >= limits[1] || !state.is_stable()) return 0.0;
    return factor * std::sqrt(compliance(at, state) / state.density) *
           std::pow(state.temperature * state.by_temperature, 2) / (state.density * at.viscosity) *
           std::exp(-widths[0] * std::pow(1 - 1 / scales.tau(at), 2) -
                    widths[1] * std::pow(1 - scales.delta(at), 4));
  };
}

// Friend, Ely and Ingham (1989) bring a viscosity of their own, in micropascal seconds. The critical part
// takes the compressibility of the reference equation.
TransportForm friend_methane(const Given& given) {
  return [dilute = given.series("dilute_viscosity"), dense = ratio(given), eucken = given.series("eucken"),
          c = given.row<2>("dilute"), vapour = given.number("vapour"),
          k = given.row<6>("critical")](Inputs at) {
    const FluidData& fluid = at.fluid.data();
    const Properties& state = at.state;
    const double delta = dilute.scales.delta(at);
    const double tau = dilute.scales.tau(at);
    const bool is_vapour = tau > 1 && state.density < fluid.reducing_density;
    const double saturated =
        is_vapour ? at.fluid.dome().rough_saturation(state.temperature).vapour / fluid.reducing_density : 1;
    const double sum =
        c[0] * dilute(at) *
            (c[1] + eucken(at) * (ideal_cv(fluid, state.temperature) / fluid.gas_constant - 1.5)) +
        vapour * delta * delta / saturated;
    if (!state.is_stable()) return sum;
    const double susceptibility =
        k[1] * delta * tau * fluid.gas_constant * state.temperature * compliance(at, state);
    return sum + k[0] / (dilute(at) + dense(at)) *
                     std::pow(state.by_temperature / (state.density * fluid.gas_constant * tau), 2) *
                     std::pow(susceptibility, k[2]) *
                     std::exp(-k[3] * std::sqrt(std::abs(1 - 1 / tau)) - k[4] * std::pow(1 - delta, 2) -
                              k[5] * (1 - delta));
  };
}

}  // namespace

TransportForm make_transport_form(const TransportPart& part, const FluidData& fluid) {
  const std::map<std::string, TransportForm (*)(const Given&)> forms{
      {"series", [](const Given& given) { return TransportForm(given.series()); }},
      {"ratio", ratio},
      {"exponential", exponential},
      {"times-dilute", times_dilute},
      {"times-logarithm", times_logarithm},
      {"collision-integral", fitted_collisions},
      {"lennard-jones", lennard_jones},
      {"free-volume", free_volume},
      {"friction", friction},
      {"crossover", crossover},
      {"laesecke", laesecke},
      {"muzny", muzny},
      {"water-density", water_density},
      {"water-fluctuations", water_fluctuations},
      {"arp", arp},
      {"hands", hands},
      {"friend", friend_methane}};
  if (!forms.contains(part.form))
    throw InputError({fluid.name, 0, "form"}, "there is no form \"" + part.form + "\"");
  return forms.at(part.form)(Given(part, fluid));
}

}  // namespace brezza
