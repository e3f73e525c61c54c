#pragma once

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// All but the step size and the Courant numbers.
Overview make_overview(const Discretisation& domain, const Measures& measures);

/// An estimate of the memory that a run takes for each cell, and the memory that the machine offers.
double bytes_per_cell(const Case& settings);
double available_bytes();

/// The most cells that a run may have. Throws InputError for an initial mesh that cannot fit.
long cell_budget(const Case& settings);

}  // namespace brezza
