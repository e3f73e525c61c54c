#include "solver/base/resources.hpp"

#include <dlfcn.h>

#include <cstdlib>

#include "solver/base/errors.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

/// The nearest folder above `file` that holds share/brezza. A library lies up to four levels down, in
/// lib/x86_64-linux-gnu/glibc-hwcaps/x86-64-v3.
std::optional<fs::path> prefix_above(const fs::path& file) {
  std::error_code error;
  fs::path folder = fs::canonical(file, error).parent_path();
  for (int level = 0; !folder.empty() && level <= 4; ++level, folder = folder.parent_path()) {
    if (fs::is_directory(folder / "share" / "brezza", error)) return folder;
  }
  return std::nullopt;
}

std::optional<fs::path> find_prefix() {
  static const char inside_library = 0;
  Dl_info library;
  if (dladdr(&inside_library, &library) != 0 && library.dli_fname != nullptr) {
    if (auto prefix = prefix_above(library.dli_fname)) return prefix;
  }
  return prefix_above("/proc/self/exe");
}

const std::optional<fs::path>& prefix() {
  static const std::optional<fs::path> found = find_prefix();
  return found;
}

}  // namespace

fs::path resources_folder() {
  const char* chosen = std::getenv("BREZZA_RESOURCES");
  if (chosen != nullptr && *chosen != '\0') return chosen;
  if (!prefix()) {
    throw InputError({},
                     "cannot find the folder share/brezza: install Brezza again, or set BREZZA_RESOURCES");
  }
  return *prefix() / "share" / "brezza";
}

std::optional<fs::path> find_program(const std::string& name) {
  if (!prefix()) return std::nullopt;
  for (const char* folder : {"bin", "libexec/brezza"}) {
    const fs::path program = *prefix() / folder / name;
    std::error_code error;
    if (fs::is_regular_file(program, error)) return program;
  }
  return std::nullopt;
}

std::string version() {
  return BREZZA_VERSION;
}

}  // namespace brezza
