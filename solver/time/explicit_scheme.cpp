#include "solver/terms/diffusion.hpp"
#include "solver/time/conservative_scheme.hpp"

namespace brezza {
namespace {

/// SSP-RK3 in Shu and Osher's form, so that each stage can be limited. This is `method = "explicit"`, and
/// with `limiter = "shock"`, which brings the LLF flux in plain form, it is the shock step.
class ExplicitScheme final : public ConservativeScheme {
 public:
  explicit ExplicitScheme(Workshop& workshop)
      : ConservativeScheme(workshop, "diffusion"),
        stages_{domain_.make_state(), domain_.make_state(), domain_.make_state()} {
    if (domain_.diffusive && treats_diffusion_explicitly(domain_.settings)) gas_.emplace(domain_.grid);
  }

 private:
  bool resolves_sound(const Step& /*step*/) const override { return true; }

  void advance_waves(const Step& step, StepReport& report) override {
    constexpr std::array blends{1.0, 0.25, 2.0 / 3};
    constexpr std::array nodes{0.0, 1.0, 0.5};
    constexpr std::array weights{1.0 / 6, 1.0 / 6, 2.0 / 3};
    for (int stage = 0; stage < 3; ++stage) {
      domain_.boundaries.set_time(step.time + nodes[stage] * step.size);
      const Exchange exchange = take_stage(stage == 0 ? flow_.state : stages_[stage - 1], stages_[stage],
                                           {flow_.state.data(), blends[stage], step.size});
      report.exchange.add(weights[stage] * step.size, exchange);
      limit(stages_[stage]);
    }
    std::swap(flow_.state, stages_.back());
  }

  Exchange take_stage(const Field& input, Field& output, const ConservationTask::Update& update) {
    SlotFlows* flows = workshop_.flows.data();
    if (gas_ || domain_.boundaries.any(&BoundaryRule::gives_flow))
      domain_.find_pressure(input, flow_.pressure);
    ConservationTask task = explicit_task({input.data(), flow_.pressure.data()}, output.data());
    task.update = update;
    if (domain_.settings.numerics.limiter == Limiter::shock) {
      task.flux = Flux::llf;
      task.momentum_flux = MomentumFlux::plain;
    }
    evaluate_conservation_fluxes(domain_, task);
    Exchange exchange = advected_exchange(domain_, flows).supply(periodic_work(domain_, input.data()));
    if (!gas_) return exchange;
    gas_->fill(domain_, task.view);
    evaluate_diffusion(domain_, {input.data(), *gas_, flows, output.data(), update.blend * update.step});
    exchange.add(1, diffused_exchange(domain_, flows));
    return exchange;
  }

  std::array<Field, 3> stages_;
  std::optional<TransportFields> gas_;
};

}  // namespace

std::unique_ptr<Scheme> make_explicit_scheme(Workshop& workshop) {
  return std::make_unique<ExplicitScheme>(workshop);
}

}  // namespace brezza
