#include "solver/diagnostics/averages.hpp"

#include "solver/dg/transfer.hpp"

namespace brezza {

Averages::Averages(const Domain& domain, const FlowState& flow) : domain_(domain), names_{"density"} {
  const Grid& grid = domain.grid;
  for (int k = 0; k < grid.dimension; ++k) names_.push_back(std::string("velocity_") + "xyz"[k]);
  names_.insert(names_.end(), {"gauge_pressure", "temperature"});
  for (const ScalarSettings& scalar : domain.settings.scalars) names_.push_back(scalar.name);
  const std::size_t size = names_.size() * grid.nodes;
  last_ = Field(grid.batches * size);
  moments = Field(2 * last_.size());
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    load(flow, batch, &last_[batch * size]);
    std::copy_n(&last_[batch * size], size, &moments[2 * batch * size]);
  }
}

Averages::Averages(const Domain& domain, const FlowState& flow, const Averages& earlier)
    : Averages(domain, flow) {
  moments = transfer(earlier.domain_.grid, earlier.moments, static_cast<int>(components()), domain.grid);
  span = earlier.span;
}

void Averages::load(const FlowState& flow, std::size_t batch, Real* values) const {
  const int nodes = domain_.grid.nodes;
  const Real* state = domain_.part(flow.state.data(), batch, 0);
  GasBatch gas(domain_.law, nodes);
  domain_.evaluate_gas(batch, flow.state.data(), gas);
  for (int node = 0; node < nodes; ++node) {
    Real* next = values + node;
    const auto put = [&](Real value) { *std::exchange(next, next + nodes) = value; };
    put(gas.density[node]);
    for (int k = 0; k < domain_.grid.dimension; ++k)
      put(state[Layout::momentum(k) * nodes + node] / gas.density[node]);
    put(state[domain_.layout.pressure() * nodes + node] + domain_.gauge_offset(domain_.rest(batch)[node]));
    put(gas.temperature[node]);
    for (const Field& scalar : flow.scalars) put(scalar[batch * nodes + node]);
  }
}

// The trapezoidal rule, with each end added by Welford's update: it keeps the digits of a small fluctuation.
void Averages::add(const FlowState& flow, double size) {
  const PhaseTimes::Scope scope(domain_.times, Work::diagnostics);
  const Grid& grid = domain_.grid;
  const std::size_t count = names_.size() * grid.nodes;
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    Real* values = &last_[batch * count];
    Real* means = &moments[2 * batch * count];
    for (const double share : {size / (2 * span + size), size / (2 * span + 2 * size)}) {
      for (std::size_t i = 0; i < count; ++i) {
        const Real excess = values[i] - means[i];
        means[i] += share * excess;
        means[count + i] = (1 - share) * (means[count + i] + share * excess * excess);
      }
      load(flow, batch, values);
    }
  });
  span += size;
}

void Averages::add_to(Snapshot& snapshot) const {
  for (std::size_t component = 0; component < components(); ++component) {
    const bool is_mean = component < names_.size();
    const std::string& name = names_[component % names_.size()];
    const std::string prefix = is_mean ? "mean_" : "rms_";
    std::vector<double> values(domain_.grid.node_count());
    domain_.grid.read(moments.data(), static_cast<int>(components()), static_cast<int>(component), values);
    for (double& value : values) value = is_mean ? value : std::sqrt(std::max(0.0, value));
    if (name == "gauge_pressure") {
      std::vector<double>& whole =
          snapshot.extras.emplace_back(ExtraField{prefix + "pressure", values}).values;
      for (std::size_t node = 0; is_mean && node < whole.size(); ++node)
        whole[node] += snapshot.background_pressure[node];
    }
    snapshot.extras.push_back({prefix + name, std::move(values)});
  }
}

}  // namespace brezza
