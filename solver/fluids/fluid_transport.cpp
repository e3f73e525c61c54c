#include "solver/fluids/fluid_transport.hpp"

#include <utility>

namespace brezza {

FluidTransport::FluidTransport(std::shared_ptr<const ReferenceFluid> fluid) : fluid_(std::move(fluid)) {
  const FluidData& data = fluid_->data();
  for (const TransportPart& part : data.viscosity.parts)
    viscosity_.push_back(make_transport_form(part, data));
  for (const TransportPart& part : data.conductivity.parts)
    conductivity_.push_back(make_transport_form(part, data));
  if (viscosity_.empty()) {
    viscosity_.emplace_back([&data](const TransportInputs& at) {
      return chung_viscosity(data, at.state.density, at.state.temperature);
    });
  }
  if (!conductivity_.empty()) return;
  conductivity_.emplace_back([&data](const TransportInputs& at) {
    return chung_conductivity(data, at.state.density, at.state.temperature);
  });
  // Chung's method knows no critical point. These amplitudes, those of R134a, are typical.
  conductivity_.push_back(make_transport_form({"critical",
                                               "crossover",
                                               {{"temperature", {1.5 * data.reducing_temperature}},
                                                {"density", {data.reducing_density}},
                                                {"factor", {1.03}},
                                                {"amplitude", {0.0496}},
                                                {"length", {1.94e-10}},
                                                {"cutoff", {5e-10}},
                                                {"exponents", {0.63, 1.239}}}},
                                              data));
}

TransportInputs FluidTransport::with_viscosity(double density, double temperature) const {
  TransportInputs inputs{*fluid_, helmholtz_properties(fluid_->data(), density, temperature)};
  for (const TransportForm& part : viscosity_) {
    inputs.sum += part(inputs);
    if (&part == viscosity_.data()) inputs.dilute_viscosity = inputs.sum;
  }
  inputs.viscosity = std::exchange(inputs.sum, 0);
  return inputs;
}

double FluidTransport::conductivity(double density, double temperature) const {
  TransportInputs inputs = with_viscosity(density, temperature);
  for (const TransportForm& part : conductivity_) inputs.sum += part(inputs);
  return inputs.sum;
}

}  // namespace brezza
