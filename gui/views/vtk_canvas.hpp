#pragma once

#include <QWidget>
#include <memory>

#include "gui/scene/scene.hpp"

namespace brezza {

/// True if this display offers the OpenGL 3.2 that VTK needs.
bool opengl_available();

/// Draws a scene with VTK.
class Canvas {
 public:
  virtual ~Canvas() = default;

  virtual QWidget* widget() = 0;
  virtual void set_scene(std::shared_ptr<const Scene> scene) = 0;
  virtual void set_projection(const Projection& projection) = 0;
};

/// The parent owns it. Null without OpenGL.
Canvas* make_vtk_canvas(QWidget* parent);

}  // namespace brezza
