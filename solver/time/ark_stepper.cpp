#include "solver/time/ark_stepper.hpp"

#include <arkode/arkode_arkstep.h>

// SUNDIALS 7.1 gave the functions that all its steppers have a common prefix.
#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR >= 701
#define ARKODE(name) ARKode##name
#else
#define ARKODE(name) ARKStep##name
#endif

namespace brezza {
namespace {

// Diffusion beside the explicit method takes ARK2's implicit part.
Tableau case_tableau(const Case& settings) {
  const Method method = settings.time.method == Method::ssp3 ? Method::ark2 : settings.time.method;
  return make_tableau(method, settings.time.a32, settings.numerics.paper);
}

}  // namespace

ArkStepper::ArkStepper(Workshop& workshop, SplitEquations& equations)
    : domain_(workshop.domain),
      equations_(equations),
      tableau_(case_tableau(domain_.settings)),
      layout_{domain_.grid.batches, domain_.layout.components(), domain_.grid.nodes},
      state_(make_vector(layout_, context_)),
      stages_(workshop, equations, tableau_.stages, tableau_.order, context_) {
  const ARKRhsFn explicit_part = [](double, N_Vector state, N_Vector rates, void* data) {
    auto& self = *static_cast<ArkStepper*>(data);
    return self.callbacks_.guard([&] { return self.explicit_rates(state, rates); });
  };
  const ARKRhsFn implicit_part = [](double, N_Vector state, N_Vector rates, void* data) {
    auto& self = *static_cast<ArkStepper*>(data);
    return self.callbacks_.guard([&] { return self.implicit_rates(state, rates); });
  };
  arkode_ = ARKStepCreate(equations.has_explicit_part() ? explicit_part : nullptr, implicit_part, 0,
                          state_.get(), context_.get());
  nonlinear_solver_ = SUNNonlinSolNewEmpty(context_.get());
  if (arkode_ == nullptr || nonlinear_solver_ == nullptr) throw std::bad_alloc();
  configure();
}

ArkStepper::~ArkStepper() {
  ARKODE(Free)(&arkode_);
  SUNNonlinSolFreeEmpty(nonlinear_solver_);
}

void ArkStepper::configure() {
  check_sundials(BREZZA_SILENCE(ARKStep, arkode_), "ARKStepSetErrFile");
  check_sundials(ARKODE(SetUserData)(arkode_, this), "ARKStepSetUserData");
  const auto table = [&](std::vector<double>& matrix, std::vector<double>& weights) {
    return std::unique_ptr<ARKodeButcherTableMem, decltype(&ARKodeButcherTable_Free)>(
        ARKodeButcherTable_Create(tableau_.stages, tableau_.order, 0, tableau_.nodes.data(), matrix.data(),
                                  weights.data(), nullptr),
        ARKodeButcherTable_Free);
  };
  const auto implicit_table = table(tableau_.implicit_matrix, tableau_.implicit_weights);
  const auto explicit_table = table(tableau_.explicit_matrix, tableau_.explicit_weights);
  check_sundials(ARKStepSetTables(arkode_, tableau_.order, 0, implicit_table.get(),
                                  equations_.has_explicit_part() ? explicit_table.get() : nullptr),
                 "ARKStepSetTables");

  nonlinear_solver_->content = this;
  nonlinear_solver_->ops->gettype = [](SUNNonlinearSolver) { return SUNNONLINEARSOLVER_FIXEDPOINT; };
  nonlinear_solver_->ops->setsysfn = [](SUNNonlinearSolver, SUNNonlinSolSysFn) { return 0; };
  nonlinear_solver_->ops->solve = [](SUNNonlinearSolver solver, N_Vector, N_Vector correction, N_Vector,
                                     double, int, void*) {
    auto& self = *static_cast<ArkStepper*>(solver->content);
    return self.callbacks_.guard([&] { return self.solve_stage(correction); });
  };
  check_sundials(ARKODE(SetNonlinearSolver)(arkode_, nonlinear_solver_), "ARKStepSetNonlinearSolver");
  // Evaluating f at a solved stage would multiply the solver's error by the acoustic Courant number.
  check_sundials(ARKODE(SetDeduceImplicitRhs)(arkode_, 1), "ARKStepSetDeduceImplicitRhs");
  // Steps are fixed and land on output times, so ARKODE needs neither error weights nor interpolation.
  check_sundials(ARKODE(WFtolerances)(arkode_, [](N_Vector, N_Vector, void*) { return 0; }),
                 "ARKStepWFtolerances");
  check_sundials(ARKODE(SetInterpolantType)(arkode_, ARK_INTERP_LAGRANGE), "ARKStepSetInterpolantType");
  check_sundials(ARKODE(SetInterpolantDegree)(arkode_, 0), "ARKStepSetInterpolantDegree");
}

bool ArkStepper::explicit_rates(N_Vector state, N_Vector rates) {
  N_Vector earlier = std::exchange(explicit_rates_, rates);
  const bool is_unused = stage_ + 1 == tableau_.stages && tableau_.explicit_weights.back() == 0;
  if (earlier == rates || is_unused) return true;
  const Real* packs = values_of(state).read();
  const Exchange exchange = equations_.explicit_rates(packs, values_of(rates).overwrite());
  if (earlier == nullptr) report_->exchange.add(size_ * tableau_.explicit_weights[stage_], exchange);
  return true;
}

bool ArkStepper::implicit_rates(N_Vector state, N_Vector rates) {
  N_Vector earlier = std::exchange(implicit_rates_, rates);
  if (earlier == rates) return true;
  const Real* packs = values_of(state).read();
  report_->fault += equations_.implicit_rates(packs, values_of(rates).overwrite());
  if (earlier == nullptr)
    report_->exchange.add(size_ * tableau_.implicit_weights[stage_], equations_.implicit_exchange());
  return !report_->fault.found;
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
      ARKODE(GetNonlinearSystemData)(arkode_, &time, &predictor, &known, &unused, &theta, &data, &user_data),
      "ARKStepGetNonlinearSystemData");
  domain_.boundaries.set_time(time_ + tableau_.nodes[++stage_] * size_);
  N_VLinearSum(1, predictor, 1, data, known);
  Real* base = values_of(known).modify();
  Real* rates = values_of(correction).overwrite();
  if (!stages_.solve(stage_, base, rates)) return false;
  report_->exchange.add(size_ * tableau_.implicit_weights[stage_], equations_.implicit_exchange());
  explicit_rates_ = nullptr;
  parallel_for(layout_.packs(), 2, [=, start = values_of(predictor).read()](std::size_t i) {
    rates[i] = (base[i] - start[i]) + theta * rates[i];
  });
  return true;
}

void ArkStepper::step(const Scheme::Step& step, Field& state, const FlowView& view, Field& result,
                      StepReport& report) {
  const PhaseTimes::Scope scope(domain_.times, Work::time_integrator);
  time_ = step.time;
  size_ = step.size;
  stage_ = 0;
  report_ = &report;
  explicit_rates_ = nullptr;
  implicit_rates_ = nullptr;
  domain_.boundaries.set_time(time_);
  const StageSetup setup{time_, size_, size_ * tableau_.diagonal(), step.measures};
  equations_.begin_step(setup, state.data());
  stages_.begin_step(view, setup, report);

  // Each step starts afresh, so that it depends on the saved state alone.
  values_of(state_.get()).lend(state.data());
  check_sundials(ARKODE(Reset)(arkode_, 0, state_.get()), "ARKStepReset");
  check_sundials(ARKODE(SetFixedStep)(arkode_, size_), "ARKStepSetFixedStep");
  values_of(state_.get()).lend(result.data());
  double reached = 0;
  const int flag = ARKODE(Evolve)(arkode_, size_, state_.get(), &reached, ARK_ONE_STEP);
  callbacks_.rethrow();
  if (flag == ARK_ILL_INPUT || flag == ARK_MEM_FAIL) check_sundials(flag, "ARKStepEvolve");
  report.failed = report.failed || flag < 0;
}

}  // namespace brezza
