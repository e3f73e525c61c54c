#include "solver/terms/enthalpy_flux.hpp"
#include "solver/time/conservative_scheme.hpp"

namespace brezza {
namespace {

/// The split of Orlando, Barbante and Bonaventura: the pressure gradient and the enthalpy flux are implicit,
/// and a stage iterates on the pressure in the energy equation.
class PaperScheme final : public ConservativeScheme, private SplitEquations {
 public:
  explicit PaperScheme(Workshop& workshop)
      : ConservativeScheme(workshop, "paper.diffusion"),
        flows_(workshop.flows.data()),
        explicit_enthalpy_(domain_.grid.make_field()),
        capacity_(domain_.grid.make_field()),
        acoustic_enthalpy_(domain_.grid.make_field()),
        defect_(domain_.grid.make_field()) {}

  void forget_guesses() override {
    ConservativeScheme::forget_guesses();
    stepper().stages().forget_guesses();
  }

  void save(SavedState& saved) const override {
    ConservativeScheme::save(saved);
    if (stepper_) stepper_->stages().save("sound", saved);
  }

  void restore(const SavedState& saved) override {
    ConservativeScheme::restore(saved);
    if (StageSolver::is_saved("sound", saved)) stepper().stages().restore("sound", saved);
  }

 private:
  ArkStepper& stepper() {
    if (!stepper_) stepper_ = std::make_unique<ArkStepper>(workshop_, static_cast<SplitEquations&>(*this));
    return *stepper_;
  }

  bool resolves_sound(const Step& step) const override {
    return domain_.grid.degree * step.measures.sound_speed[1] * step.size < domain_.grid.least_diameter();
  }

  void advance_waves(const Step& step, StepReport& report) override {
    stepper().step(step, flow_.state, flow_.view(), flow_.state, report);
    if (!report.failed) limit(flow_.state);
  }

  Unknowns unknowns() const override { return Unknowns::pressure; }

  // The paper's continuity equation is explicit, and with it the part d(rho e)/d(rho) of the enthalpy, or
  // part of a real gas's sound speed would be. That gives the stages densities that sound has not yet evened
  // out. Their weight would feed back in steps that outrun gravity waves of the mesh's scale, and split
  // diffusion would make them drift in steps that outrun sound; there continuity is implicit.
  void begin_step(const StageSetup& setup, const Real* state) override {
    setup_ = setup;
    const Grid& grid = domain_.grid;
    const Measures& measures = setup.measures;
    explicit_continuity_ = std::pow(setup.size * (grid.degree + 1), 2) * measures.gravity_rate <= 2 &&
                           !(domain_.diffusive && setup.size * measures.sound_crossing_rate > 1);
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      GasBatch gas(domain_.law, grid.nodes);
      domain_.evaluate_gas(batch, domain_.part(state, batch, Layout::density),
                           &flow_.pressure[batch * grid.nodes], gas);
      for (int node = 0; node < grid.nodes; ++node)
        explicit_enthalpy_[batch * grid.nodes + node] =
            gas.energy_by_density[node] + domain_.rest(batch)[node].potential;
    });
  }

  Exchange explicit_rates(const Real* state, Real* rates) override {
    ConservationTask task = explicit_task({state, flow_.pressure.data()}, rates);
    task.part = explicit_continuity_ ? ExplicitPart::with_continuity : ExplicitPart::without_continuity;
    task.explicit_enthalpy = explicit_enthalpy_.data();
    evaluate_conservation_fluxes(domain_, task);
    const Sources::Supply supplied =
        domain_.sources.add_rates(Sources::Form::energy, domain_.boundaries.time(), task.view, rates);
    return advected_exchange(domain_, flows_).supply(periodic_work(domain_, state)).supply(supplied);
  }

  EnthalpyFluxTask implicit_task(const FlowView& view, Real* rates) {
    return {view,
            rates,
            {penalty_factor(domain_.settings.numerics) * penalty_share(setup_) * setup_.theta},
            explicit_continuity_ ? explicit_enthalpy_.data() : nullptr,
            capacity_.data(),
            acoustic_enthalpy_.data(),
            flows_};
  }

  Fault implicit_rates(const Real* state, Real* rates) override {
    return evaluate_enthalpy_flux(domain_, implicit_task({state, flow_.pressure.data()}, rates));
  }

  Exchange implicit_exchange() const override { return acoustic_exchange(domain_, flows_); }

  // (d(rho e)/dp - theta^2 div H grad) dp = the defect of energy.
  Fault correct(const Stage& stage, Sweep& sweep, Real* next) override {
    EnthalpyFluxTask task = implicit_task({nullptr, stage.iterate}, stage.rates);
    task.theta = setup_.theta;
    task.known = stage.known;
    task.energy_defect = defect_.data();
    if (const Fault fault = evaluate_enthalpy_flux(domain_, task); fault.found) return fault;
    const bool changed = sweep.solve_pressure(
        {capacity_, acoustic_enthalpy_, penalty_share(setup_), 1 / std::sqrt(setup_.measures.stiffness)},
        defect_, defect_);
    parallel_for(defect_.size(), 2, [=, change = defect_.data()](std::size_t i) {
      next[i] = changed ? stage.iterate[i] + change[i] : stage.iterate[i];
    });
    return {};
  }

  // The rates are in flux form, so mass and energy are conserved however loosely the iteration stops.
  void end_stage(const Stage& stage) override {
    std::copy_n(stage.iterate, flow_.pressure.size(), flow_.pressure.data());
  }

  SlotFlows* flows_;
  StageSetup setup_;
  bool explicit_continuity_ = true;
  Field explicit_enthalpy_;
  Field capacity_;
  Field acoustic_enthalpy_;
  Field defect_;
  std::unique_ptr<ArkStepper> stepper_;
};

}  // namespace

std::unique_ptr<Scheme> make_paper_scheme(Workshop& workshop) {
  return std::make_unique<PaperScheme>(workshop);
}

}  // namespace brezza
