#pragma once

namespace brezza {

/// From now on, Ctrl-C and its like only set `interrupted`, so that a run can end with a checkpoint.
void handle_signals();
bool interrupted();

}  // namespace brezza
