#pragma once

#include "gui/scene/scene.hpp"

namespace brezza {

/// The temperature above the background's. It shows a bubble in any gas, which neither temperature nor
/// density does in a deep atmosphere.
inline constexpr const char* temperature_anomaly = "temperature_anomaly";

/// The solver's derived fields, and the temperature anomaly where there is a background to compare with.
std::vector<FieldInfo> drawable_fields(const SceneSource& source);
/// At the nodes. Throws std::invalid_argument for an unknown name.
std::vector<double> field_values(const SceneSource& source, const std::string& name);

/// The axis along which gravity acts, or z.
int up_axis(const Case& settings);

/// The background's pressure and temperature in turn, on up to 500 levels of rising pressure.
std::vector<double> background_levels(const SceneSource& source);

/// The field that best shows what a case is about.
std::string telling_field(const Case& settings);

/// The background's temperature at a point where its pressure is `pressure`. NaN if it states none.
double background_temperature(const BackgroundSettings& background, const GasLaw& law, const Point& position,
                              double pressure);

}  // namespace brezza
