#include "solver/fluids/helmholtz_energy.hpp"

#include <cmath>

namespace brezza {
namespace {

/// A function of delta and tau, with its derivatives, each times its variables: `dt` is delta tau
/// f_delta,tau.
struct Jet {
  double value = 0, d = 0, t = 0, dd = 0, dt = 0, tt = 0;

  /// f(this), given f and its first two derivatives here.
  Jet chain(double f, double slope, double curvature) const {
    return {f,
            slope * d,
            slope * t,
            slope * dd + curvature * d * d,
            slope * dt + curvature * d * t,
            slope * tt + curvature * t * t};
  }
  Jet power(double exponent) const {
    const double f = std::pow(std::abs(value), exponent);
    return chain(f, exponent * f / value, exponent * (exponent - 1) * f / (value * value));
  }
  Jet exp() const {
    const double f = std::exp(value);
    return chain(f, f, f);
  }
  void add(double factor, const Jet& other) {
    *this = {value + factor * other.value, d + factor * other.d,   t + factor * other.t,
             dd + factor * other.dd,       dt + factor * other.dt, tt + factor * other.tt};
  }
};

struct Reduced {
  double delta, tau;
  double log_delta = std::log(delta);
  double log_tau = std::log(tau);
};

double raised(double base, double exponent) {
  if (exponent == 1 || exponent == 2) return exponent == 1 ? base : base * base;
  return std::pow(base, exponent);
}

// The logarithm of a term, less that of n.
Jet exponent_of(const ResidualTerm& term, const Reduced& at) {
  Jet sum{term.d * at.log_delta + term.t * at.log_tau, term.d, term.t, -term.d, 0, -term.t};
  if (term.g != 0) sum.add(-term.g * raised(at.delta, term.l), {1, term.l, 0, term.l * (term.l - 1)});
  if (term.h != 0) sum.add(-term.h * raised(at.tau, term.m), {1, 0, term.m, 0, 0, term.m * (term.m - 1)});
  if (term.eta == 0 && term.beta == 0) return sum;
  const double x = at.delta - term.epsilon;
  const double y = at.tau - term.gamma;
  sum.add(-term.eta, {x * x, 2 * x * at.delta, 0, 2 * at.delta * at.delta});
  const Jet bell{term.beta * y * y + term.b,     0, 2 * term.beta * y * at.tau, 0, 0,
                 2 * term.beta * at.tau * at.tau};
  sum.add(term.b == 0 ? -1 : 1, term.b == 0 ? bell : bell.power(-1));
  return sum;
}

Jet critical_term(const CriticalTerm& term, const Reduced& at) {
  // The derivatives have finite limits on the critical isochore, but their formulas divide by 0 there.
  const Jet x{at.delta == 1 ? 1e-16 : at.delta - 1, at.delta};
  const Jet y{at.tau - 1, 0, at.tau};
  Jet exponent{at.log_delta, 1, 0, -1};
  exponent.add(-term.big_c, x.chain(x.value * x.value, 2 * x.value, 2));
  exponent.add(-term.big_d, y.chain(y.value * y.value, 2 * y.value, 2));
  if (exponent.value < -50) return {};
  Jet theta;
  theta.add(-1, y);
  theta.add(term.big_a, x.power(1 / term.beta));
  Jet distance = theta.chain(theta.value * theta.value, 2 * theta.value, 2);
  distance.add(term.big_b, x.power(2 * term.a));
  exponent.add(term.b, distance.chain(std::log(distance.value), 1 / distance.value,
                                      -1 / (distance.value * distance.value)));
  return exponent.exp();
}

Jet ideal_part(const IdealTerms& terms, const Reduced& at) {
  Jet sum{at.log_delta, 1, 0, -1};
  sum.add(terms.logarithm, {at.log_tau, 0, 1, 0, 0, -1});
  sum.add(terms.tau_logarithm * at.tau, {at.log_tau, 0, at.log_tau + 1, 0, 0, 1});
  for (const auto& [n, t] : terms.powers)
    sum.add(n * (t == 0 ? 1 : raised(at.tau, t)), {1, 0, t, 0, 0, t * (t - 1)});
  for (const auto& [n, theta, c, d] : terms.oscillators) {
    // The larger exponential is taken out, lest it overflow.
    const double x = theta * at.tau;
    const double small = std::exp(-std::abs(x));
    const double whole = x > 0 ? c * small + d : c + d * small;
    const double share = (x > 0 ? d : d * small) / whole;
    sum.add(n, {std::log(whole) + std::max(x, 0.0), 0, x * share, 0, 0, x * x * share * (1 - share)});
  }
  return sum;
}

}  // namespace

Properties helmholtz_properties(const FluidData& fluid, double density, double temperature) {
  const Reduced at{density / fluid.reducing_density, fluid.reducing_temperature / temperature};
  Jet alpha = ideal_part(fluid.ideal, at);
  for (const ResidualTerm& term : fluid.residual) alpha.add(term.n, exponent_of(term, at).exp());
  for (const CriticalTerm& term : fluid.critical) alpha.add(term.n, critical_term(term, at));
  const double r = fluid.gas_constant;
  return {.density = density,
          .temperature = temperature,
          .pressure = density * r * temperature * alpha.d,
          .by_density = r * temperature * (2 * alpha.d + alpha.dd),
          .by_temperature = density * r * (alpha.d - alpha.dt),
          .energy = r * temperature * alpha.t,
          .entropy = r * (alpha.t - alpha.value),
          .cv = -r * alpha.tt};
}

double ideal_cv(const FluidData& fluid, double temperature) {
  return -fluid.gas_constant * ideal_part(fluid.ideal, {1, fluid.reducing_temperature / temperature}).tt;
}

}  // namespace brezza
