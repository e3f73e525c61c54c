#include "gui/views/vtk_canvas.hpp"

#include <vtkActor.h>
#include <vtkAutoInit.h>
#include <vtkCallbackCommand.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkImageData.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTexture.h>

#include <QEvent>
#include <QGuiApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QOpenGLWidget>
#include <algorithm>

VTK_MODULE_INIT(vtkRenderingOpenGL2)

namespace brezza {
namespace {

QSurfaceFormat vtk_format() {
  QSurfaceFormat format;
  format.setRenderableType(QSurfaceFormat::OpenGL);
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  format.setDepthBufferSize(24);
  format.setSamples(0);
  return format;
}

vtkSmartPointer<vtkFloatArray> to_vtk(const std::vector<float>& values, int components) {
  if (values.empty()) return nullptr;
  auto array = vtkSmartPointer<vtkFloatArray>::New();
  array->SetNumberOfComponents(components);
  array->SetNumberOfValues(static_cast<vtkIdType>(values.size()));
  std::ranges::copy(values, array->GetPointer(0));
  return array;
}

/// The actor of one of a scene's Shapes.
struct Layer {
  Shapes Scene::*member;
  int corners_per_shape;
  vtkNew<vtkActor> actor{};
  vtkNew<vtkPolyData> data{};

  /// Hands VTK only the arrays that changed, since it rebuilds the buffers of each.
  void show(const Shapes& shapes, const Shapes& before) {
    actor->SetVisibility(!shapes.corners.empty());
    if (shapes.corners.empty()) return;
    if (shapes.points != before.points || before.corners.empty()) {
      vtkNew<vtkPoints> points;
      points->SetData(to_vtk(shapes.points, 3));
      data->SetPoints(points);
    }
    if (shapes.corners != before.corners) {
      vtkNew<vtkTypeInt32Array> corners;
      corners->SetNumberOfValues(static_cast<vtkIdType>(shapes.corners.size()));
      std::ranges::copy(shapes.corners, corners->GetPointer(0));
      vtkNew<vtkCellArray> cells;
      cells->SetData(corners_per_shape, corners);
      corners_per_shape == 3 ? data->SetPolys(cells) : data->SetLines(cells);
    }
    data->GetPointData()->SetTCoords(to_vtk(shapes.shades, 2));
    data->GetPointData()->SetNormals(to_vtk(shapes.normals, 3));
  }

  void colour(const QColor& colour, double opacity) {
    actor->GetProperty()->SetColor(colour.redF(), colour.greenF(), colour.blueF());
    actor->GetProperty()->SetOpacity(opacity);
  }
};

class VtkCanvas : public QOpenGLWidget, public Canvas {
 public:
  explicit VtkCanvas(QWidget* parent) : QOpenGLWidget(parent) {
    setFormat(vtk_format());
    setUpdateBehavior(PartialUpdate);
    window_->SetFrameBlitModeToBlitToCurrent();
    window_->SetMultiSamples(0);
    window_->SetReadyForRendering(false);
    window_->AddRenderer(renderer_);
    vtkNew<vtkCallbackCommand> answer;
    answer->SetClientData(this);
    answer->SetCallback([](vtkObject*, unsigned long event, void* client, void* reply) {
      auto* canvas = static_cast<VtkCanvas*>(client);
      const bool current = QOpenGLContext::currentContext() == canvas->context();
      if (event == vtkCommand::WindowIsCurrentEvent) *static_cast<bool*>(reply) = current;
      if (event == vtkCommand::WindowMakeCurrentEvent && !current) canvas->makeCurrent();
    });
    window_->AddObserver(vtkCommand::WindowIsCurrentEvent, answer);
    window_->AddObserver(vtkCommand::WindowMakeCurrentEvent, answer);
    renderer_->GetActiveCamera()->ParallelProjectionOn();
    // Colours are looked up for each pixel, so a steep gradient passes through the whole map.
    texture_->InterpolateOn();
    texture_->SetWrap(vtkTexture::ClampToEdge);
    for (Layer* layer : layers()) {
      vtkNew<vtkPolyDataMapper> mapper;
      mapper->SetInputData(layer->data);
      mapper->ScalarVisibilityOff();
      mapper->StaticOn();
      layer->actor->SetMapper(mapper);
      layer->actor->ForceOpaqueOn();
      layer->actor->VisibilityOff();
      layer->actor->GetProperty()->SetLighting(layer == &isosurface_);
      if (layer->corners_per_shape == 3) layer->actor->SetTexture(texture_);
      renderer_->AddActor(layer->actor);
    }
    isosurface_.actor->GetProperty()->SetAmbient(0.25);
    isosurface_.actor->GetProperty()->SetDiffuse(0.75);
    isosurface_.actor->GetProperty()->SetSpecular(0.2);
    isosurface_.actor->GetProperty()->SetSpecularPower(25);
  }

  ~VtkCanvas() override { release(); }

  QWidget* widget() override { return this; }

  void set_scene(std::shared_ptr<const Scene> scene) override {
    const Shapes nothing;
    for (Layer* layer : layers()) {
      layer->show(scene ? (*scene).*layer->member : nothing, scene_ ? (*scene_).*layer->member : nothing);
    }
    if (scene && (!scene_ || scene_->colour_map != scene->colour_map)) fill_texture(scene->colour_map);
    scene_ = std::move(scene);
    redraw();
  }

  void set_projection(const Projection& projection) override {
    projection_ = projection;
    redraw();
  }

 protected:
  void initializeGL() override {
    window_->OpenGLInit();
    window_->SetReadyForRendering(true);
    context_ending_ = connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, [this] { release(); });
    stale_ = true;
  }

  void resizeGL(int, int) override { stale_ = true; }

  void paintGL() override {
    if (!std::exchange(stale_, false)) return;
    const QColor base = palette().color(QPalette::Base);
    renderer_->SetBackground(base.redF(), base.greenF(), base.blueF());
    renderer_->SetBackgroundAlpha(1);
    if (scene_) arrange();
    window_->SetSize(qRound(width() * devicePixelRatioF()), qRound(height() * devicePixelRatioF()));
    window_->Render();
  }

  void changeEvent(QEvent* event) override {
    if (event->type() == QEvent::PaletteChange) redraw();
    QOpenGLWidget::changeEvent(event);
  }

 private:
  std::array<Layer*, 6> layers() { return {&surface_, &isosurface_, &mesh_, &contours_, &flow_, &outline_}; }

  void redraw() {
    stale_ = true;
    update();
  }

  void release() {
    if (!disconnect(context_ending_)) return;
    makeCurrent();
    window_->Finalize();
    window_->SetReadyForRendering(false);
    doneCurrent();
  }

  void fill_texture(ColourMap map) {
    constexpr int count = 256;
    vtkNew<vtkImageData> image;
    image->SetDimensions(count, 1, 1);
    image->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
    auto* pixels = static_cast<unsigned char*>(image->GetScalarPointer());
    for (int i = 0; i < count; ++i) std::ranges::copy(map_colour(map, (i + 0.5) / count), pixels + 3 * i);
    texture_->SetInputData(image);
  }

  void arrange() {
    const double unit = scene_->domain.diagonal();
    Point focus = add_scaled({}, 1 / unit, add_scaled(projection_.centre, -1, scene_->domain.centre()));
    focus[1] *= projection_.stretch;
    for (Layer* layer : layers()) layer->actor->SetScale(1, projection_.stretch, 1);
    const Point towards = projection_.towards_viewer();
    const double distance = 2 + std::sqrt(dot(focus, focus));
    vtkCamera* camera = renderer_->GetActiveCamera();
    camera->SetFocalPoint(focus.data());
    camera->SetPosition(add_scaled(focus, distance, towards).data());
    camera->SetViewUp(projection_.up.data());
    camera->SetParallelScale(0.5 * projection_.height / projection_.scale / unit);
    camera->SetClippingRange(0.5, 2 * distance);

    const QColor ink = scene_->colour_map == ColourMap::cool_to_warm ? QColor(0x202020) : QColor(Qt::white);
    mesh_.colour(ink, std::clamp(scene_->cell_pixels / 70, 0.07, 0.25));
    contours_.colour(ink, 0.7);
    flow_.colour(scene_->surface.corners.empty() ? palette().color(QPalette::Text) : ink, 0.8);
    outline_.colour(palette().color(QPalette::PlaceholderText), 1);
    for (Layer* layer : {&mesh_, &contours_, &flow_, &outline_}) {
      // Lines float just above the surface that they lie in.
      layer->actor->SetPosition(add_scaled({}, 2e-3, towards).data());
      layer->actor->GetProperty()->SetLineWidth(static_cast<float>(std::floor(devicePixelRatioF())));
    }
  }

  vtkNew<vtkGenericOpenGLRenderWindow> window_;
  vtkNew<vtkRenderer> renderer_;
  vtkNew<vtkTexture> texture_;
  Layer surface_{&Scene::surface, 3};
  Layer isosurface_{&Scene::isosurface, 3};
  Layer mesh_{&Scene::mesh, 2};
  Layer contours_{&Scene::contours, 2};
  Layer flow_{&Scene::flow, 2};
  Layer outline_{&Scene::outline, 2};
  std::shared_ptr<const Scene> scene_;
  Projection projection_;
  QMetaObject::Connection context_ending_;
  bool stale_ = true;
};

}  // namespace

bool opengl_available() {
  static const bool available = [] {
    // These platforms may grant a context, and then crash on a widget that uses it.
    if (QStringList{"offscreen", "minimal", "vnc", "linuxfb"}.contains(QGuiApplication::platformName()))
      return false;
    QOpenGLContext context;
    context.setFormat(vtk_format());
    if (!context.create() || context.isOpenGLES() || context.format().version() < qMakePair(3, 2))
      return false;
    QOffscreenSurface surface;
    surface.setFormat(context.format());
    surface.create();
    return context.makeCurrent(&surface);
  }();
  return available;
}

Canvas* make_vtk_canvas(QWidget* parent) {
  return opengl_available() ? new VtkCanvas(parent) : nullptr;
}

}  // namespace brezza
