#include "solver/diagnostics/roughness.hpp"

namespace brezza {
namespace {

struct RoughSums {
  enum Integral { jumps, squares, upwinded, diffused, advected, changed, integrals };

  std::array<Sums<integrals>, rough_quantities> of;
  Sums<4> means;  ///< of each field
  std::array<PeakCell, rough_quantities> worst;

  void operator+=(const RoughSums& other) {
    means += other.means;
    for (int quantity = 0; quantity < rough_quantities; ++quantity) {
      of[quantity] += other.of[quantity];
      worst[quantity] += other.worst[quantity];
    }
  }
};

/// The fields are the velocity's components and then the temperature, each less a typical value.
template <class E>
class RoughnessPass {
  static constexpr int fields = E::dimension + 1;
  static constexpr int temperature = E::dimension;
  using Values = std::array<typename E::Nodal, fields>;
  using Traces = std::array<typename E::Faces, fields>;

 public:
  RoughnessPass(Discretisation& domain, const LastStep& step, const Measures& measures)
      : domain_(domain), grid_(domain.grid), step_(step), published_(domain.first_round.data()) {
    const bool is_turned = domain.settings.mesh.file && domain.settings.mesh.file->axis;
    for (int k = 0; k < E::dimension && !is_turned; ++k)
      typical_[k] = measures.totals.momentum[k] / measures.mass;
    typical_[temperature] = (measures.temperature[0] + measures.temperature[1]) / 2;
  }

  void add_cells(std::size_t batch, RoughSums& sums) const {
    GasBatch gas(domain_.law, E::nodes);
    const Values earlier = load(step_.earlier, batch, gas);
    const Values values = load(step_.state, batch, gas);
    for (int field = 0; field < fields; ++field) {
      E::trace(values[field], block_at<Traces>(published_, batch)[field]);
      typename E::Vector gradient;
      E::gradient(values[field], gradient);
      Metric<E>(grid_, batch).to_gradient(gradient);
      for (int node = 0; node < E::nodes; ++node) {
        const Real volume = grid_.volume(batch, node);
        const auto add_square = [&](RoughSums::Integral which, Real value) {
          integral(sums, field, which) += volume * value * value;
        };
        Real advection{};
        Real steepness{};
        for (int k = 0; k < E::dimension; ++k) {
          advection += (values[k][node] + typical_[k]) * gradient[k][node];
          steepness += gradient[k][node] * gradient[k][node];
        }
        sums.means.values[field] += volume * values[field][node];
        add_square(RoughSums::squares, values[field][node]);
        add_square(RoughSums::advected, advection);
        add_square(RoughSums::changed, values[field][node] - earlier[field][node]);
        if (domain_.diffusive)
          integral(sums, field, RoughSums::diffused) +=
              2 * volume * diffusivity(field, gas, node) * steepness;
      }
    }
  }

  void share() const { grid_.exchange.template share<E, fields>(published_); }

  void add_faces(std::size_t batch, RoughSums& sums) const {
    const Traces& own = block_at<Traces>(published_, batch);
    Traces outer;
    grid_.exchange.gather<E, fields, 0>(batch, published_, outer.data());
    grid_.turned_faces.turn<E>(batch, outer.data());
    domain_.boundaries.for_each_slot(batch,
                                     [&](std::size_t slot, int face) { give(slot, face, own, outer); });
    std::array<Real, rough_quantities> jumps{};
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point) {
        const int node = E::nearest_node(face, point);
        const Real weight = grid_.face_weight(point) * grid_.shape(batch).counted;
        Real flow{};
        for (int k = 0; k < E::dimension; ++k)
          flow += grid_.area_vector(batch, node, face / 2, k) * (own[k][face][point] + typical_[k]);
        for (int field = 0; field < fields; ++field) {
          const Real jump = own[field][face][point] - outer[field][face][point];
          jumps[quantity(field)] += weight / E::faces * grid_.jacobian(batch, node) * jump * jump;
          integral(sums, field, RoughSums::upwinded) += weight / 2 * abs(flow) * jump * jump;
        }
      }
    }
    for (int which = 0; which < rough_quantities; ++which) {
      sums.of[which].values[RoughSums::jumps] += jumps[which];
      sums.worst[which].look(grid_, batch, jumps[which]);
    }
  }

 private:
  static RoughQuantity quantity(int field) {
    return field == temperature ? rough_temperature : rough_velocity;
  }
  static Real& integral(RoughSums& sums, int field, RoughSums::Integral which) {
    return sums.of[quantity(field)].values[which];
  }

  Values load(const Field& state, std::size_t batch, GasBatch& gas) const {
    domain_.evaluate_gas(batch, state.data(), gas);
    Values values;
    for (int node = 0; node < E::nodes; ++node) {
      for (int k = 0; k < E::dimension; ++k)
        values[k][node] =
            domain_.part(state.data(), batch, Layout::momentum(k))[node] / gas.density[node] - typical_[k];
      values[temperature][node] = gas.temperature[node] - typical_[temperature];
    }
    return values;
  }

  Real diffusivity(int field, const GasBatch& gas, int node) const {
    const auto [viscosity, conductivity] = domain_.transport.at(gas, node);
    return (field == temperature ? conductivity / gas.cp(node) : viscosity) / gas.density[node];
  }

  // Beyond a boundary lie the values that it gives, and the inner ones for the rest.
  void give(std::size_t index, int face, const Traces& own, Traces& outer) const {
    const Boundaries::Slot& slot = domain_.boundaries.slot(index);
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      const Real enters = given.volume_flow < 0 ? slot.gives_temperature : Real{};
      const Real holds_temperature = domain_.settings.fluid.conducts() ? slot.gives_temperature : enters;
      Real through{};
      for (int k = 0; k < E::dimension; ++k) through += (own[k][face][point] + typical_[k]) * given.normal[k];
      for (int field = 0; field < fields; ++field) {
        const Real inner = own[field][face][point];
        const Real change = field == temperature
                                ? holds_temperature * (given.temperature - typical_[field] - inner)
                                : slot.gives_velocity * (given.velocity[field] - typical_[field] - inner) -
                                      slot.slides * through * given.normal[field];
        Real& value = outer[field][face][point];
        value = slot.present > 0 ? inner + change : value;
      }
    }
  }

  const Discretisation& domain_;
  const Grid& grid_;
  const LastStep& step_;
  Real* published_;
  std::array<double, fields> typical_{};
};

// Motion changes the temperature by compression and friction; heat moves the fluid by expanding it.
std::array<double, rough_quantities> floors(const Grid& grid, const Measures& measures) {
  const double sound_speed = measures.sound_speed[0];
  const double compression = std::pow(measures.speed / sound_speed, 2) +
                             (measures.stored_pressure[1] - measures.stored_pressure[0]) /
                                 (measures.density[0] * sound_speed * sound_speed);
  const double swelling =
      (1 - measures.density[0] / measures.density[1]) * measures.diffusivity / grid.least_extent();
  return {1e-3 * measures.speed + 1e-9 * sound_speed + swelling,
          (3 * compression + 1e-7) * measures.temperature[1]};
}

}  // namespace

Roughnesses measure_roughness(Discretisation& domain, const LastStep& step, const Measures& measures) {
  const Grid& grid = domain.grid;
  RoughSums sums;
  with_element(grid, [&]<class E>(E) {
    const RoughnessPass<E> pass(domain, step, measures);
    sums = parallel_sum<RoughSums>(grid.batches, grid.batch_weight(),
                                   [&](std::size_t batch, RoughSums& part) { pass.add_cells(batch, part); });
    pass.share();
    sums += parallel_sum<RoughSums>(grid.batches, grid.batch_weight(),
                                    [&](std::size_t batch, RoughSums& part) { pass.add_faces(batch, part); });
  });
  const auto mean = [&](Real sum) { return lane_sum(sum) / grid.volume(); };
  std::array<double, rough_quantities> squared_means{};
  for (int field = 0; field <= grid.dimension; ++field)
    squared_means[field < grid.dimension ? rough_velocity : rough_temperature] +=
        std::pow(mean(sums.means.values[field]), 2);
  const double flushing = domain.boundaries.is_closed() ? 0 : measures.speed / grid.length();
  Roughnesses result;
  for (int quantity = 0; quantity < rough_quantities; ++quantity) {
    const auto& [jumps, squares, upwinded, diffused, advected, changed] = sums.of[quantity].values;
    const double variance =
        mean(squares) - squared_means[quantity] + std::pow(floors(grid, measures)[quantity], 2);
    result[quantity] = {
        .jumps = mean(jumps),
        .variance = variance,
        .upwinded = mean(upwinded),
        .spent = mean(diffused) + flushing * variance,
        .carried = step.size > 0 ? std::min(mean(advected), mean(changed) / (step.size * step.size)) : 0,
        .place = sums.worst[quantity].centre(grid)};
  }
  result[rough_temperature].mean =
      (measures.temperature[0] + measures.temperature[1]) / 2 + mean(sums.means.values[grid.dimension]);
  return result;
}

}  // namespace brezza
