#include "solver/time/ark_stepper.hpp"

#include <arkode/arkode_arkstep.h>

#include "solver/flow/advection.hpp"
#include "solver/flow/skew_transport.hpp"
#include "solver/time/stability.hpp"

namespace brezza {

ArkStepper::ArkStepper(Domain& domain, Corrections& corrections, Tableau tableau, ImplicitPart part)
    : domain_(domain),
      tableau_(std::move(tableau)),
      part_(part),
      layout_{domain.grid.batches, domain.components, domain.grid.nodes},
      state_(make_vector(layout_, context_)),
      stages_(domain, corrections, part, tableau_.stages, tableau_.order, context_) {
  const ARKRhsFn explicit_part = [](double, N_Vector state, N_Vector rates, void* data) {
    auto& self = *static_cast<ArkStepper*>(data);
    return self.callbacks_.guard([&] { return self.explicit_rates(state, rates); });
  };
  const ARKRhsFn implicit_part = [](double, N_Vector state, N_Vector rates, void* data) {
    auto& self = *static_cast<ArkStepper*>(data);
    return self.callbacks_.guard([&] { return self.implicit_rates(state, rates); });
  };
  arkode_ = ARKStepCreate(part == ImplicitPart::diffusion ? nullptr : explicit_part, implicit_part, 0,
                          state_.get(), context_.get());
  nonlinear_solver_ = SUNNonlinSolNewEmpty(context_.get());
  if (arkode_ == nullptr || nonlinear_solver_ == nullptr) throw std::bad_alloc();
  configure();
}

ArkStepper::~ArkStepper() {
  ARKStepFree(&arkode_);
  SUNNonlinSolFreeEmpty(nonlinear_solver_);
}

void ArkStepper::configure() {
  check_sundials(ARKStepSetErrFile(arkode_, nullptr), "ARKStepSetErrFile");
  check_sundials(ARKStepSetUserData(arkode_, this), "ARKStepSetUserData");
  const auto table = [&](std::vector<double>& matrix, std::vector<double>& weights) {
    return std::unique_ptr<ARKodeButcherTableMem, decltype(&ARKodeButcherTable_Free)>(
        ARKodeButcherTable_Create(tableau_.stages, tableau_.order, 0, tableau_.nodes.data(), matrix.data(),
                                  weights.data(), nullptr),
        ARKodeButcherTable_Free);
  };
  const auto implicit_table = table(tableau_.implicit_matrix, tableau_.implicit_weights);
  const auto explicit_table = table(tableau_.explicit_matrix, tableau_.explicit_weights);
  check_sundials(ARKStepSetTables(arkode_, tableau_.order, 0, implicit_table.get(),
                                  part_ == ImplicitPart::diffusion ? nullptr : explicit_table.get()),
                 "ARKStepSetTables");

  nonlinear_solver_->content = this;
  nonlinear_solver_->ops->gettype = [](SUNNonlinearSolver) { return SUNNONLINEARSOLVER_FIXEDPOINT; };
  nonlinear_solver_->ops->setsysfn = [](SUNNonlinearSolver, SUNNonlinSolSysFn) { return 0; };
  nonlinear_solver_->ops->solve = [](SUNNonlinearSolver solver, N_Vector, N_Vector correction, N_Vector,
                                     double, int, void*) {
    auto& self = *static_cast<ArkStepper*>(solver->content);
    return self.callbacks_.guard([&] { return self.solve_stage(correction); });
  };
  check_sundials(ARKStepSetNonlinearSolver(arkode_, nonlinear_solver_), "ARKStepSetNonlinearSolver");
  // Evaluating f at a solved stage would multiply the solver's error by the acoustic Courant number.
  check_sundials(ARKStepSetDeduceImplicitRhs(arkode_, 1), "ARKStepSetDeduceImplicitRhs");
  // Steps are fixed and land on output times, so ARKODE needs neither error weights nor interpolation.
  check_sundials(ARKStepWFtolerances(arkode_, [](N_Vector, N_Vector, void*) { return 0; }),
                 "ARKStepWFtolerances");
  check_sundials(ARKStepSetInterpolantType(arkode_, ARK_INTERP_LAGRANGE), "ARKStepSetInterpolantType");
  check_sundials(ARKStepSetInterpolantDegree(arkode_, 0), "ARKStepSetInterpolantDegree");
}

bool ArkStepper::is_used(const std::vector<double>& matrix, const std::vector<double>& weights) const {
  for (int row = stage_ + 1; row < tableau_.stages; ++row) {
    if (matrix[row * tableau_.stages + stage_] != 0) return true;
  }
  return weights[stage_] != 0;
}

bool ArkStepper::explicit_rates(N_Vector state, N_Vector rates) {
  if (!is_used(tableau_.explicit_matrix, tableau_.explicit_weights)) return true;
  const NumericsSettings& numerics = domain_.settings.numerics;
  evaluate_advection(domain_,
                     {packs_of(state), pressure_->data(), packs_of(rates),
                      implicit_continuity_ ? ExplicitPart::without_continuity : ExplicitPart::with_continuity,
                      numerics.flux == Flux::llf, !numerics.paper});
  if (!numerics.paper) add_skew_transport(domain_, packs_of(state), packs_of(rates));
  return true;
}

bool ArkStepper::implicit_rates(N_Vector state, N_Vector rates) {
  return !is_used(tableau_.implicit_matrix, tableau_.implicit_weights) ||
         stages_.evaluate({packs_of(state), pressure_->data()}, packs_of(rates));
}

// ARKODE's stage is z = predictor + data + theta f(z), and it asks for z - predictor.
bool ArkStepper::solve_stage(N_Vector correction) {
  double time = 0;
  double theta = 0;
  N_Vector predictor = nullptr;
  N_Vector known = nullptr;  // the stage's own vector, which ARKODE overwrites after this call
  N_Vector unused = nullptr;
  N_Vector data = nullptr;
  void* user_data = nullptr;
  check_sundials(
      ARKStepGetNonlinearSystemData(arkode_, &time, &predictor, &known, &unused, &theta, &data, &user_data),
      "ARKStepGetNonlinearSystemData");
  domain_.boundaries.set_time(time_ + tableau_.nodes[++stage_] * size_);
  N_VLinearSum(1, predictor, 1, data, known);
  if (!stages_.solve(stage_, packs_of(known), packs_of(correction), *pressure_)) return false;
  N_VLinearSum(1, data, theta, correction, correction);
  return true;
}

void ArkStepper::step(double time, double size, Field& state, const Measures& measures, FlowState& result,
                      StepReport& report) {
  const PhaseTimes::Scope scope(domain_.times, Work::time_integrator);
  time_ = time;
  size_ = size;
  stage_ = 0;
  pressure_ = &result.pressure;
  // An explicit continuity equation is cheaper, but gives the stages densities that sound has not yet evened
  // out. At low Mach number conduction would act on them explicitly, and their weight would feed back as a
  // gravity wave of the mesh's wave number.
  const int degree = domain_.grid.degree;
  const double conduction =
      part_ == ImplicitPart::sound ? 0 : size * measures.thermal_rate * diffusion_eigenvalue(degree);
  const double gravity = size * size * measures.gravity_rate * (degree + 1) * (degree + 1);
  // Split diffusion leaves a divergence behind at each step, from which those densities would drift.
  const double splitting =
      part_ == ImplicitPart::sound && domain_.diffusive ? size * measures.sound_crossing_rate : 0;
  implicit_continuity_ = part_ != ImplicitPart::diffusion && (conduction > 1 || gravity > 2 || splitting > 1);
  domain_.boundaries.set_time(time);
  stages_.begin_step(state, result.pressure, {size * tableau_.diagonal(), implicit_continuity_, measures},
                     report);

  // Each step starts afresh, so that it depends on the saved state alone.
  point_at(state_.get(), state.data());
  check_sundials(ARKStepReset(arkode_, 0, state_.get()), "ARKStepReset");
  check_sundials(ARKStepSetFixedStep(arkode_, size), "ARKStepSetFixedStep");
  point_at(state_.get(), result.state.data());
  double reached = 0;
  const int flag = ARKStepEvolve(arkode_, size, state_.get(), &reached, ARK_ONE_STEP);
  callbacks_.rethrow();
  if (flag == ARK_ILL_INPUT || flag == ARK_MEM_FAIL) check_sundials(flag, "ARKStepEvolve");
  report.failed = report.failed || flag < 0;
}

}  // namespace brezza
