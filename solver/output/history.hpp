#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/records.hpp"

namespace brezza {

/// The table of history.csv. Its columns are step, time, step_size, mass, momentum_x (y, z), energy,
/// kinetic_energy, courant_acoustic, courant_advective, fixed_point_iterations, pressure_iterations and
/// cells; for each probe NAME_density, NAME_velocity_x (y, z), NAME_pressure, NAME_gauge_pressure and
/// NAME_temperature, and NAME_SCALAR for each scalar; for each boundary NAME_force_x (y, z), NAME_heat_flow
/// and NAME_mass_flow.
struct History {
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows;

  /// Empty if there is no such column.
  std::vector<double> column(const std::string& name) const;
};

std::vector<std::string> history_columns(const Case& settings, const StepRecord& record);
std::vector<double> history_row(const Case& settings, const StepRecord& record);

/// The reverse of history_row, for each row.
std::vector<StepRecord> history_records(const Case& settings, const History& history);

/// Reads the complete rows of a history file, or throws InputError.
History read_history(const std::filesystem::path& file);

}  // namespace brezza
