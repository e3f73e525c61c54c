#include "solver/time/scheme.hpp"

#include "solver/terms/stress.hpp"
#include "solver/time/stability.hpp"

namespace brezza {

SchemeKind usual_scheme(const Case& settings) {
  if (settings.time.method == Method::ssp3) return SchemeKind::fully_explicit;
  const NumericsSettings& numerics = settings.numerics;
  return numerics.paper || numerics.limiter == Limiter::q0_density ? SchemeKind::paper : SchemeKind::low_mach;
}

bool treats_diffusion_explicitly(const Case& settings) {
  return settings.time.method == Method::ssp3 && settings.time.diffusion != Diffusion::split;
}

double diffusion_rate(const Measures& measures, int degree) {
  return std::max(viscous_penalty * measures.viscous_rate, measures.thermal_rate) *
         diffusion_eigenvalue(degree);
}

std::unique_ptr<Scheme> make_scheme(SchemeKind kind, Workshop& workshop) {
  if (treats_sound_explicitly(kind)) return make_explicit_scheme(workshop);
  return kind == SchemeKind::paper ? make_paper_scheme(workshop) : make_low_mach_scheme(workshop);
}

}  // namespace brezza
