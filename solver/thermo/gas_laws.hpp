#pragma once

#include <memory>
#include <string>

#include "solver/thermo/fluid_table.hpp"
#include "solver/thermo/gas_parameters.hpp"
#include "solver/thermo/heat_capacity.hpp"

// What the file of each gas law shares with the registry in gas_parameters.cpp.
namespace brezza {

/// Each value in `parameters` is finite and in its own range. `fluid` is null if none is named.
using GasLawFactory = std::shared_ptr<const GasLaw>(const GasParameters& parameters, const Fluid* fluid);

GasLawFactory make_ideal_gas, make_van_der_waals_gas, make_peng_robinson_gas, make_stiffened_gas,
    make_reference_gas;

/// The dilute limit of a fluid.
struct IdealPart {
  double gas_constant;
  HeatCapacity heat_capacity;
};

IdealPart ideal_part(const GasParameters& parameters, const Fluid* fluid);

/// Throws the InputError for a key of [fluid].
[[noreturn]] void refuse_fluid_key(const std::string& key, const std::string& message);

}  // namespace brezza
