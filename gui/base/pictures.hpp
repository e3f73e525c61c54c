#pragma once

#include <QImage>
#include <functional>
#include <optional>

class QWidget;

namespace brezza {

/// Asks for a width and a height in pixels. Empty if the user cancels.
std::optional<QSize> ask_for_size(QWidget* parent, const QSize& usual);

/// Shows a widget off the screen, with the fonts of `model` enlarged to suit a picture of this size.
void show_unseen(QWidget& widget, const QWidget& model, const QSize& size);

/// Throws std::runtime_error.
void write_png(const QString& path, const QImage& picture);

/// Keeps the window alive until `busy` is false.
void serve_events_while(const std::function<bool()>& busy);

}  // namespace brezza
