#pragma once

#include "solver/diagnostics/budget.hpp"
#include "solver/time/bulk_drive.hpp"
#include "solver/time/corrections.hpp"

namespace brezza {

/// The work of a step, or why it failed.
struct StepReport {
  int stages = 0;
  int sweeps = 0;
  int pressure_iterations = 0;
  Exchange exchange;
  Fault fault;
  bool failed = false;
};

/// What a run remembers of the flow's past, from mesh to mesh.
struct Accounts {
  Budget budget;
  Interval entropy;  ///< that bounds the density; empty unless the low-Mach step has kept it
  BulkDrive drive;
};

/// What the schemes on one mesh share.
class Workshop {
 public:
  Workshop(Discretisation& domain, const Mapping& mapping)
      : domain(domain),
        flows(domain.grid.exchange.slots().size()),
        mapping_(mapping),
        point_flows_(domain.settings.output.surfaces.empty() ? 0 : flows.size() * domain.grid.face_points) {
    for (std::size_t slot = 0; !point_flows_.empty() && slot < flows.size(); ++slot)
      flows[slot].points = &point_flows_[slot * domain.grid.face_points];
  }

  /// The linear solvers, made when first needed.
  Corrections& corrections() {
    const PhaseTimes::Scope scope(domain.times, Work::multigrid_setup);
    if (!corrections_) corrections_ = std::make_unique<Corrections>(domain, mapping_);
    return *corrections_;
  }
  const Corrections* corrections_if_made() const { return corrections_.get(); }

  Discretisation& domain;
  Buffer<SlotFlows> flows;

 private:
  const Mapping& mapping_;
  Buffer<PointFlows> point_flows_;
  std::unique_ptr<Corrections> corrections_;
};

/// One way to take a step. The Integrator picks it.
class Scheme {
 public:
  struct Step {
    double time;
    double size;
    const Measures& measures;  ///< of the flow at the start
  };

  virtual ~Scheme() = default;

  /// Advances `from` into `to`, and books what that does to the totals.
  virtual void advance(const Step& step, FlowState& from, FlowState& to, Accounts& accounts,
                       StepReport& report) = 0;
  /// Makes fit a state that no step made: the initial one, or one carried to a new mesh. `measures` are
  /// those of the flow that it came from.
  virtual void adopt(double time, const Measures& measures, FlowState& flow, Accounts& accounts) = 0;

  /// After a step that failed.
  virtual void forget_guesses() = 0;
  virtual void save(SavedState& saved) const = 0;
  virtual void restore(const SavedState& saved) = 0;
};

/// The scheme for flow without a shock. Where `limiter = "shock"` finds one, the shock step takes over.
SchemeKind usual_scheme(const Case& settings);
constexpr bool treats_sound_explicitly(SchemeKind kind) {
  return kind == SchemeKind::shock || kind == SchemeKind::fully_explicit;
}
/// True if viscosity and conduction are explicit too, and so limit the step.
bool treats_diffusion_explicitly(const Case& settings);

/// The rate at which the mesh's shortest wave diffuses away.
double diffusion_rate(const Measures& measures, int degree);
/// From a crude start, diffusion changes on the scale of the time since. Steps that grow from this one follow
/// it.
inline double first_diffusion_step(const Measures& measures, int degree) {
  return 10 / diffusion_rate(measures, degree);
}

std::unique_ptr<Scheme> make_scheme(SchemeKind kind, Workshop& workshop);
std::unique_ptr<Scheme> make_low_mach_scheme(Workshop& workshop);
std::unique_ptr<Scheme> make_explicit_scheme(Workshop& workshop);
std::unique_ptr<Scheme> make_paper_scheme(Workshop& workshop);

}  // namespace brezza
