#pragma once

#include <QWidget>

namespace brezza {

/// A window with the manual's pages. Throws InputError if they are not installed.
QWidget* make_manual(QWidget* parent);

}  // namespace brezza
