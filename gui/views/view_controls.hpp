#pragma once

#include <QWidget>

#include "gui/scene/scene.hpp"

class QComboBox;
class QLabel;
class QMenu;
class QSlider;
class QToolBar;

namespace brezza {

/// The bars above the views, which choose what is drawn.
class ViewControls : public QWidget {
  Q_OBJECT

 public:
  ViewControls();

  const ViewOptions& options() const { return options_; }
  void set_options(const ViewOptions& options);
  /// Offers what suits the scene, which may be null.
  void adapt_to(const Scene* scene);
  /// Repeats the bar's actions in a menu.
  void add_to(QMenu& menu) const;

  QAction* draw_line;
  QAction* fit;

 signals:
  void changed();

 private:
  struct Dial {
    QSlider* slider = nullptr;
    QLabel* value = nullptr;
  };

  QAction* add_switch(QWidget* owner, const QString& text, const QString& help, bool ViewOptions::*member);
  QMenu* make_colour_menu();
  QToolBar* make_solid_bar();
  void ask_for_range();

  ViewOptions options_;
  std::vector<FieldInfo> offered_;
  Range shown_range_{};
  QComboBox* fields_;
  QMenu* colours_ = nullptr;
  QAction* fixed_range_ = nullptr;
  QToolBar* solid_bar_ = nullptr;
  Dial slice_;
  Dial iso_;
  QList<QAction*> layers_;                      ///< the first applies in 1D too
  std::vector<std::function<void()>> updates_;  ///< each brings a control in step with the options
};

}  // namespace brezza
