#pragma once

#include <QString>

namespace brezza {

class Viewer;

/// Writes each position of the time slider as a frame of a movie, behind a progress dialog. A name that ends
/// in .ogv gives Ogg Theora, and any other MP4. Returns false if the user cancels, and throws
/// std::runtime_error if it fails. Neither touches an existing file.
bool export_movie(Viewer& viewer, const QString& path);

}  // namespace brezza
