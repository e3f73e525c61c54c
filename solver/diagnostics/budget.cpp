#include "solver/diagnostics/budget.hpp"

namespace brezza {
namespace {

template <class Member>
Exchange sum_slots(const Discretisation& domain, const SlotFlows* flows, const Member& member) {
  const Grid& grid = domain.grid;
  std::array<Real, 4> sums{};
  for (std::size_t index = 0; index < grid.exchange.slots().size(); ++index) {
    const Real counted =
        domain.boundaries.slot(index).present * grid.shape(grid.exchange.slots()[index].batch).counted;
    const Leaving leaving = member(flows[index]);
    const Real mass = counted > 0 ? leaving.mass : Real{};
    const Real energy = counted > 0 ? leaving.energy : Real{};
    sums = {sums[0] + mass, sums[1] + abs(mass), sums[2] + energy, sums[3] + abs(energy)};
  }
  std::array totals{lane_sum(sums[0]), lane_sum(sums[1]), lane_sum(sums[2]), lane_sum(sums[3])};
  if (!domain.boundaries.names().empty()) ranks::add_each(totals);
  return {{totals[0], totals[1]}, {totals[2], totals[3]}};
}

}  // namespace

void Exchange::add(double factor, const Exchange& rate) {
  mass = {mass.net + factor * rate.mass.net, mass.gross + factor * rate.mass.gross};
  energy = {energy.net + factor * rate.energy.net, energy.gross + factor * rate.energy.gross};
}

Exchange& Exchange::supply(double power) {
  energy = {energy.net - power, energy.gross + std::abs(power)};
  return *this;
}

Exchange& Exchange::supply(const Sources::Supply& sources) {
  mass = {mass.net - sources.mass, mass.gross + std::abs(sources.mass)};
  return supply(sources.energy);
}

Exchange advected_exchange(const Discretisation& domain, const SlotFlows* flows) {
  return sum_slots(domain, flows, [](const SlotFlows& slot) { return slot.advected; });
}

Exchange acoustic_exchange(const Discretisation& domain, const SlotFlows* flows) {
  return sum_slots(domain, flows, [](const SlotFlows& slot) { return slot.acoustic; });
}

Exchange diffused_exchange(const Discretisation& domain, const SlotFlows* flows) {
  return sum_slots(domain, flows, [](const SlotFlows& slot) {
    return Leaving{Real{}, slot.diffused_energy};
  });
}

// What enters and leaves again is counted twice in the gross amount.
void Account::pay(const Exchange::Amount& amount) {
  expected -= amount.net;
  exchanged += std::max(std::abs(amount.net), amount.gross / 2);
}

double Account::book(double total) {
  const double excess = total - expected;
  if (!(std::abs(excess) > round_off)) return 0;
  defect += excess;
  noise += 2 * round_off;
  return excess;
}

void Account::accept(double total) {
  if (book(total) != 0) expected = total;
}

double Account::relative_defect() const {
  const double excess = std::abs(defect) - noise;
  return excess > 0 ? excess / std::max(scale(), excess) : 0;
}

void Budget::open(const Domain& domain, const Measures& measures) {
  *this = {{measures.totals.mass}, {measures.totals.energy}};
  accept(domain, measures);
}

void Budget::pay(const Exchange& exchange) {
  mass.pay(exchange.mass);
  energy.pay(exchange.energy);
}

// A change of density at constant pressure stands for the heat c^2 d(rho e)/dp times as much.
void Budget::accept(const Domain& domain, const Measures& measures) {
  constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
  const double volume = domain.grid.volume();
  const double moved = measures.density_variation * volume;
  mass.variation = std::max(mass.variation, moved);
  energy.variation = std::max(
      energy.variation, measures.totals.kinetic_energy + moved * measures.stiffness * volume / measures.mass);
  mass.round_off = rounding * measures.mass;
  energy.round_off = rounding * measures.energy_size;
  mass.accept(measures.totals.mass);
  energy.accept(measures.totals.energy);
}

std::vector<double*> Budget::entries() {
  std::vector<double*> all;
  for (Account* account : {&mass, &energy}) {
    all.insert(all.end(), {&account->expected, &account->defect, &account->exchanged, &account->variation,
                           &account->round_off, &account->noise});
  }
  return all;
}

}  // namespace brezza
