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

  // The fluxes find their own. It is openings, sources and explicit diffusion that need it.
  void find_pressure(const Field& state) {
    if (gas_ || domain_.sources.exist()) return domain_.find_pressure(state, flow_.pressure);
    const Grid& grid = domain_.grid;
    GasBatch gas(domain_.law, grid.nodes);
    int found = -1;
    for (std::size_t index = 0; index < grid.exchange.slots().size(); ++index) {
      const int batch = grid.exchange.slots()[index].batch;
      if (domain_.boundaries.slot(index).open && std::exchange(found, batch) != batch)
        domain_.find_pressure(batch, domain_.part(state.data(), batch, 0),
                              &flow_.pressure[batch * grid.nodes], gas);
    }
  }

  Exchange take_stage(const Field& input, Field& output, const ConservationTask::Update& update) {
    SlotFlows* flows = workshop_.flows.data();
    find_pressure(input);
    ConservationTask task = explicit_task({input.data(), flow_.pressure.data()}, output.data());
    task.update = update;
    if (domain_.settings.numerics.limiter == Limiter::shock) {
      task.flux = Flux::llf;
      task.momentum_flux = MomentumFlux::plain;
    }
    evaluate_conservation_fluxes(domain_, task);
    Exchange exchange = advected_exchange(domain_, flows).supply(periodic_work(domain_, input.data()));
    exchange.supply(domain_.sources.add_rates(Sources::Form::energy, domain_.boundaries.time(), task.view,
                                              output.data(), update.blend * update.step));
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
