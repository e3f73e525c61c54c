#pragma once

#include "gui/scene/scene.hpp"

namespace brezza {

BoundingBox bounds_of(const CellGeometry& geometry);
/// What a projection shows of the scene's plane.
BoundingBox visible_part(const Scene& scene, const Projection& projection);

// Debian's VTK is built for debugging, and its filters are too slow for a live view. These take their place.

/// A 2D field and its mesh, with cells subdivided until they look smooth.
void add_plane(Scene& scene, const Projection& projection);
/// The slice, with its mesh, and the isosurface of a 3D field.
void add_level_sets(Scene& scene, const Projection& projection);
/// Level lines on the scene's surface.
void add_contours(Scene& scene);
/// Streamlines or arrows of the velocity within the scene's plane.
void add_flow_lines(Scene& scene, const Projection& projection);

}  // namespace brezza
