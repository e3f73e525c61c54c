#include <algorithm>

#include "solver/base/vectors.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/settings_reading.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;

void check_gravity(CaseValues& values, const Case& settings) {
  const MeshSettings& mesh = settings.mesh;
  if (mesh.axisymmetric && settings.gravity[1] != 0)
    values.refuse("physics.gravity", "must point along x, the axis of an axisymmetric mesh");
  if (mesh.file && mesh.file->axis &&
      norm(cross(mesh.file->axis->direction, settings.gravity)) > 1e-6 * norm(settings.gravity))
    values.refuse("physics.gravity",
                  "must point along the axis about which the mesh's periodic sides are turned");
}

void read_bulk_velocity(CaseValues& values, Case& settings) {
  const std::string key = "physics.bulk_velocity";
  if (values.find(key) == nullptr || settings.mesh.dimension == 0) return;
  const Point velocity = read_point(values, key);
  settings.bulk_velocity = velocity;
  for (int k = 0; k < 3; ++k) {
    if (velocity[k] != 0 && !settings.mesh.periodic[k])
      values.refuse(
          key, std::string("can be held only along periodic directions, and the mesh is not periodic in ") +
                   "xyz"[k]);
  }
  if (std::ranges::count(settings.mesh.periodic, true) == 0)
    values.refuse(key, "needs a mesh that is periodic in some direction");
}

void read_scalars(CaseValues& values, Case& settings) {
  for (const TableInstance& table : values.instances("scalar")) {
    if (!is_plain_name(table.name) || table.name.size() > limits::name_length)
      values.refuse(table.key, "a name starts with a letter and holds only the letters a to z, digits and _");
    settings.scalars.push_back({table.name, read_formula(values, table.key + ".initial").value_or(0),
                                values.number(table.key + ".diffusivity").value_or(0)});
  }
  // A checkpoint and the results then keep their order, wherever the tables stand.
  std::ranges::sort(settings.scalars, {}, &ScalarSettings::name);
}

}  // namespace

void read_physics(CaseValues& values, Case& settings) {
  settings.gravity = read_point(values, "physics.gravity");
  check_gravity(values, settings);
  read_bulk_velocity(values, settings);
  settings.source = {read_formula(values, "source.heat"), read_vector(values, "source.force"),
                     read_formula(values, "source.sponge")};
  read_scalars(values, settings);
}

}  // namespace brezza
