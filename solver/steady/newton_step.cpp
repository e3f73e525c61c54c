#include "solver/steady/newton_step.hpp"

#include <kinsol/kinsol.h>
#include <sunlinsol/sunlinsol_spfgmr.h>

#include <limits>

namespace brezza {
namespace {

/// The factor by which a linear solve reduces F. The step's own nonlinearity leaves about as much.
constexpr double forcing = 0.05;
/// A step is halved while it changes a density by more than this share, or raises F by more than this factor.
constexpr double most_strain = 0.7;
constexpr double most_rise = 1.5;

}  // namespace

NewtonStep::NewtonStep(Discretisation& domain, ScaledSystem& system, Preconditioner& preconditioner)
    : domain_(domain),
      system_(system),
      preconditioner_(preconditioner),
      layout_{domain.grid.batches, 1, system.block_size(), {1}},
      change_(make_vector(layout_, context_)),
      ones_(make_vector(layout_, context_)),
      first_(make_vector(layout_, context_)),
      nudge_(make_vector(layout_, context_)),
      krylov_(SUNLinSol_SPFGMR(change_.get(), SUN_PREC_RIGHT, preconditioner.krylov_size(), context_.get())),
      kinsol_(KINCreate(context_.get())) {
  if (krylov_ == nullptr || kinsol_ == nullptr) throw std::bad_alloc();
  N_VConst(1, ones_.get());
  // Scaling by ones is of no use, and a tenth of the vectors' work.
  krylov_->ops->setscalingvectors = [](SUNLinearSolver, N_Vector, N_Vector) { return 0; };
  // KINSOL halves the step while the function asks for it with a positive value.
  const auto function = [](N_Vector change, N_Vector result, void* data) {
    auto& self = *static_cast<NewtonStep*>(data);
    bool is_good = true;
    const int flag = self.callbacks_.guard([&] {
      is_good = self.evaluate(change, result);
      return true;
    });
    return is_good ? flag : 1;
  };
  const auto product = [](N_Vector vector, N_Vector result, N_Vector, int*, void* data) {
    auto& self = *static_cast<NewtonStep*>(data);
    return self.callbacks_.guard([&] { return self.multiply(vector, result); });
  };
  const auto precondition = [](N_Vector, N_Vector, N_Vector, N_Vector, N_Vector vector, void* data) {
    auto& self = *static_cast<NewtonStep*>(data);
    return self.callbacks_.guard([&] {
      self.preconditioner_.apply(values_of(vector).modify());
      return true;
    });
  };
  const double tiny = std::numeric_limits<double>::min();
  const int restarts = preconditioner.most_iterations() / preconditioner.krylov_size() - 1;
  for (const int flag : {SUNLinSol_SPFGMRSetGSType(krylov_, SUN_CLASSICAL_GS),
                         SUNLinSol_SPFGMRSetMaxRestarts(krylov_, restarts), BREZZA_SILENCE(KIN, kinsol_),
                         KINInit(kinsol_, function, change_.get()), KINSetUserData(kinsol_, this),
                         KINSetLinearSolver(kinsol_, krylov_, nullptr), KINSetJacTimesVecFn(kinsol_, product),
                         KINSetPreconditioner(kinsol_, nullptr, precondition), KINSetNumMaxIters(kinsol_, 1),
                         KINSetEtaForm(kinsol_, KIN_ETACONSTANT), KINSetEtaConstValue(kinsol_, forcing),
                         KINSetFuncNormTol(kinsol_, tiny), KINSetScaledStepTol(kinsol_, tiny),
                         KINSetMaxNewtonStep(kinsol_, 1e100)})
    check_sundials(flag, "setting up KINSOL");
}

NewtonStep::~NewtonStep() {
  KINFree(&kinsol_);
  SUNLinSolFree(krylov_);
}

double NewtonStep::start() {
  const bool is_sound =
      system_.evaluate(nullptr, ScaledSystem::Reach::whole, values_of(first_.get()).overwrite());
  first_norm_ = is_sound ? system_.norm(values_of(first_.get()).read()) : std::nan("");
  return std::isnan(first_norm_) ? std::numeric_limits<double>::infinity() : first_norm_;
}

bool NewtonStep::evaluate(N_Vector change, N_Vector result) {
  if (!std::exchange(has_started_, true)) {
    N_VScale(1, first_.get(), result);
    return true;
  }
  const Real* step = values_of(change).read();
  const bool is_sound = system_.evaluate(step, ScaledSystem::Reach::finite, values_of(result).overwrite()) &&
                        system_.strain() < most_strain;
  result_.reduction = is_sound ? system_.norm(values_of(result).read()) / first_norm_ : std::nan("");
  result_.change = system_.norm(step);
  // A step this small is linear, so only round-off can raise F.
  result_.is_taken = result_.reduction < most_rise || (is_sound && result_.change < 1e-6);
  if (!result_.is_taken) result_.share /= 2;
  return result_.is_taken;
}

bool NewtonStep::multiply(N_Vector vector, N_Vector result) {
  ++result_.iterations;
  const double largest = N_VMaxNorm(vector);
  if (largest == 0) {
    N_VConst(0, result);
    return true;
  }
  const double step = 1e-6 / largest;
  N_VScale(step, vector, nudge_.get());
  const Real* nudge = values_of(nudge_.get()).read();
  if (!system_.evaluate(nudge, ScaledSystem::Reach::whole, values_of(result).overwrite())) return false;
  N_VLinearSum(1 / step, result, -1 / step, first_.get(), result);
  return true;
}

NewtonStep::Result NewtonStep::take() {
  const PhaseTimes::Scope scope(domain_.times, Work::time_integrator);
  result_ = {};
  has_started_ = false;
  N_VConst(0, change_.get());
  const int flag = KINSol(kinsol_, change_.get(), KIN_NONE, ones_.get(), ones_.get());
  callbacks_.rethrow();
  if (flag == KIN_MEM_FAIL || flag == KIN_ILL_INPUT) check_sundials(flag, "KINSol");
  result_.is_solved = SUNLinSolLastFlag(krylov_) == 0;
  return result_;
}

}  // namespace brezza
