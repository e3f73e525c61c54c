#include "solver/time/sound_pace.hpp"

#include "solver/dg/gradient.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {
namespace {

/// No more steps than this are spent on sound, or a crude start would make the cost depend on the Mach
/// number.
constexpr double most_steps = 2000;
/// Sound is most of a flow once it has this share of its speed.
constexpr double loud = 0.25;

// Rayleigh's quotient: k^2 = |grad p|^2 / |p - mean|^2.
double wave_number(Discretisation& domain, const Field& state) {
  const Grid& grid = domain.grid;
  const std::size_t stride = (1 + grid.dimension) * grid.nodes;
  Field field = grid.make_field(1 + grid.dimension);
  for (std::size_t batch = 0; batch < grid.batches; ++batch)
    std::copy_n(domain.part(state.data(), batch, domain.layout.pressure()), grid.nodes,
                &field[batch * stride]);
  fill_gradient(grid, field, domain.first_round.data());
  const auto sums =
      parallel_sum<Sums<3>>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Sums<3>& sum) {
        for (int node = 0; node < grid.nodes; ++node) {
          const Real share = grid.volume(batch, node) / grid.volume();
          const Real* values = &field[batch * stride + node];
          sum += {{share * values[0], share * values[0] * values[0], Real{}}};
          for (int k = 1; k <= grid.dimension; ++k)
            sum.values[2] += share * values[k * grid.nodes] * values[k * grid.nodes];
        }
      });
  return std::sqrt(lane_sum(sums.values[2]) /
                   (lane_sum(sums.values[1]) - std::pow(lane_sum(sums.values[0]), 2)));
}

}  // namespace

double imbalance_speed(const Measures& measures, double balanced_pressure) {
  const double range = measures.stored_pressure[1] - measures.stored_pressure[0] - balanced_pressure;
  return range / (2 * measures.density[0] * measures.sound_speed[0]);
}

bool is_loud(const Measures& measures) {
  return imbalance_speed(measures) + 1e-12 * measures.sound_speed[0] >=
         loud / 2 * (measures.speed - measures.least_speed);
}

SoundPace::SoundPace(Discretisation& domain, const Field& initial, const Measures& measures)
    : least_step_(domain.settings.time.end / most_steps) {
  const double weight = 2 * measures.acceleration * measures.density[1] * domain.grid.length();
  starts_as_sound =
      imbalance_speed(measures, weight) > std::max(loud * measures.speed, 1e-13 * measures.sound_speed[1]);
  if (!starts_as_sound) return;
  // ARK2 misses the phase by 0.04 (omega dt)^2 omega t, which this holds to 0.02.
  const double frequency = wave_number(domain, initial) * measures.sound_speed[1];
  const double step = std::sqrt(0.5 / (std::pow(frequency, 3) * domain.settings.time.end));
  if (std::isfinite(step)) needed_ = step;
}

// A period is 60 such steps. A wave ten times as long as the domain only moves the fluid as a whole.
void SoundPace::hear_opening(double step, const Domain& domain, const Measures& measures) {
  if (60 * step * measures.sound_speed[0] < 10 * domain.grid.length())
    needed_ = needed_ > 0 ? std::min(needed_, step) : step;
}

double SoundPace::longest_step(double mesh_step) const {
  if (starts_as_sound) return std::max(mesh_step, least_step_);
  return needed_ > 0 ? std::max({mesh_step, needed_, least_step_}) : Interval::endless;
}

std::optional<double> SoundPace::missed_step(double step, double mesh_step, const Measures& measures,
                                             double boundary_speed) const {
  const double needed = std::max(needed_, mesh_step);
  const double sound = imbalance_speed(measures);
  if (needed_ == 0 || step < 3 * needed || sound <= loud * measures.speed || boundary_speed > loud * sound)
    return {};
  return needed;
}

void SoundPace::restore(const SavedState& saved) {
  needed_ = saved.contains("sound_pace") ? std::max(0.0, saved_values(saved, "sound_pace", 1)[0]) : 0;
}

}  // namespace brezza
