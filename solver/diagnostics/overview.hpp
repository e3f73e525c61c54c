#pragma once

#include "solver/diagnostics/measures.hpp"

namespace brezza {

/// All but the step size and the Courant numbers.
Overview make_overview(const Domain& domain, const Measures& measures);

/// An estimate of the memory that a run takes for each cell, and the memory that the machine offers.
double bytes_per_cell(const Case& settings);
double available_bytes();

}  // namespace brezza
