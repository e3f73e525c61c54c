#include "solver/diagnostics/resolution.hpp"

namespace brezza {
namespace {

/// In the survey, on its own meshes and on coarser ones, errors beyond a tenth of the flow come with more
/// than this.
constexpr double most_share = 0.1;

}  // namespace

void Resolution::add(const Roughnesses& samples, double time) {
  const double span = time - std::exchange(time_, time);
  for (int quantity = 0; quantity < rough_quantities; ++quantity) {
    const Roughness& sample = samples[quantity];
    Record& record = records_[quantity];
    if (record.variance == 0) record.first_mean = sample.mean;
    // Jumps cannot be much larger than the variation, unless the mesh has missed a boundary's values
    // altogether.
    record.variance = std::max(
        {record.variance, sample.variance + std::pow(sample.mean - record.first_mean, 2), sample.jumps});
    record.jumps = sample.jumps;
    record.lasting += span * std::sqrt(sample.jumps);
    record.upwinded += span * sample.upwinded;
    record.spent += span * sample.spent;
    record.place = sample.place;
  }
}

Resolution::Finding Resolution::worst(double end) const {
  Finding worst;
  for (const RoughQuantity quantity : {rough_velocity, rough_temperature}) {
    const Record& record = records_[quantity];
    const double variation = std::sqrt(record.variance);
    const auto consider = [&](bool smeared, double seen, double weight) {
      const double excess = seen * weight / most_share;
      if (excess > worst.excess) worst = {quantity, smeared, seen, excess, record.place};
    };
    if (time_ > 0) consider(false, record.lasting / (time_ * variation), time_ / end);
    if (time_ >= end) consider(false, std::sqrt(record.jumps) / variation, 1);
    consider(true, record.upwinded / std::max(record.upwinded, record.variance + record.spent), 1);
  }
  return worst;
}

std::vector<double*> Resolution::entries() {
  std::vector<double*> all{&time_};
  for (Record& record : records_) {
    all.insert(all.end(), {&record.first_mean, &record.variance, &record.jumps, &record.lasting,
                           &record.upwinded, &record.spent});
    for (double& coordinate : record.place) all.push_back(&coordinate);
  }
  return all;
}

}  // namespace brezza
