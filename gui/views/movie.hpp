#pragma once

#include <QString>

namespace brezza {

class Viewer;

/// Writes each position of the time slider as a frame of an Ogg Theora movie, behind a progress dialog.
/// Returns false if the user cancels, and throws std::runtime_error if it fails. Neither touches an existing
/// file.
bool export_movie(Viewer& viewer, const QString& path);

}  // namespace brezza
