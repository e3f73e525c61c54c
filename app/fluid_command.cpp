#include <iomanip>
#include <iostream>

#include "app/commands.hpp"
#include "solver/base/errors.hpp"
#include "solver/case/wording.hpp"
#include "solver/thermo/fluid_table.hpp"
#include "solver/thermo/gas_parameters.hpp"

namespace brezza {

using namespace wording;

void fluid_command(const FluidQuery& arguments) {
  if (arguments.name.empty()) {
    if (arguments.pressure || arguments.temperature || arguments.density)
      throw InputError({}, "name a fluid: " + alternatives(fluid_names()));
    for (const Fluid& fluid : fluid_table())
      std::cout << std::left << std::setw(10) << fluid.name << joined(fluid.aliases, ", ") << '\n';
    return;
  }
  const FluidReport report = report_fluid(arguments);
  std::cout << report.json << std::flush;
  if (!report.warning.empty()) std::cerr << "warning: " << report.warning << '\n';
}

}  // namespace brezza
