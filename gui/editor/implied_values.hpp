#pragma once

#include <QString>

#include "gui/editor/preview.hpp"

namespace brezza {

/// What a key that is left out stands for, such as a named fluid's constant. Empty if that is not known.
QString implied_value(const Preview& preview, const std::string& key);

}  // namespace brezza
