#pragma once

#include <QColor>
#include <QIcon>

namespace brezza {

void apply_style();
void apply_theme(bool dark);
bool theme_is_dark();

enum class Tone { information, success, warning, error };

/// Readable on the theme's backgrounds.
QColor tone_colour(Tone tone);
/// The colours of curves, which readers with colour blindness can tell apart.
QColor series_colour(int index);
/// `share` of `second`, and the rest of `first`.
QColor blend(const QColor& first, const QColor& second, double share);

enum class Symbol {
  home,
  file,
  folder,
  open,
  save,
  undo,
  redo,
  run,
  pause,
  step,
  stop,
  resume,
  fit,
  line,
  cube,
  add,
  remove,
  folded,
  unfolded
};

/// Drawn on demand, so that it follows the palette and the screen's resolution.
QIcon symbol_icon(Symbol symbol);

}  // namespace brezza
