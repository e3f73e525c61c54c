#pragma once

#include <string>
#include <vector>

namespace brezza {

/// The keys, such as "mesh.cells", in which two case texts (Case::text) differ and that a restart may not
/// change. Comments, order and spelling (`1`, `1.0`, `"1"`) do not count, nor do entries of [define] that
/// only changeable keys use. Mesh files are not read. Throws InputError if a text is not TOML.
std::vector<std::string> forbidden_restart_changes(const std::string& before, const std::string& after);

/// The keys that a restart may change, for messages.
std::vector<std::string> allowed_restart_changes();

}  // namespace brezza
