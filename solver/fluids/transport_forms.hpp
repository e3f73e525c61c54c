#pragma once

#include <functional>

#include "solver/fluids/reference_fluid.hpp"

namespace brezza {

/// What a part of a correlation may depend on.
struct TransportInputs {
  const ReferenceFluid& fluid;
  Properties state;
  double dilute_viscosity = 0;
  double viscosity = 0;  ///< for a conductivity
  double sum = 0;        ///< of the parts before
};

using TransportForm = std::function<double(const TransportInputs&)>;

/// Throws InputError for an unknown form, or a missing number.
TransportForm make_transport_form(const TransportPart& part, const FluidData& fluid);

/// The Lennard-Jones collision integral at T over the well's depth, as Neufeld, Janzen and Aziz (1972) fit
/// it.
double collision_integral(double reduced_temperature);

/// The estimates of Chung, Ajlan, Lee and Starling (1988), for a fluid without a dipole moment.
double chung_viscosity(const FluidData& fluid, double density, double temperature);
double chung_conductivity(const FluidData& fluid, double density, double temperature);

}  // namespace brezza
