#pragma once

namespace brezza {

/// Names the application, and sets its locale, style and palette. Call it once a QApplication exists.
void prepare_application();

/// The whole of brezza-gui. Returns the exit status.
int run_application(int argc, char** argv);

}  // namespace brezza
