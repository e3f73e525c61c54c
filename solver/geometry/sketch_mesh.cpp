#include "solver/geometry/sketch_mesh.hpp"

#include <fcntl.h>
#include <libdeflate.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <csignal>
#include <deque>
#include <fstream>
#include <mutex>
#include <sstream>
#include <thread>

#include "solver/base/errors.hpp"
#include "solver/base/process.hpp"
#include "solver/base/text.hpp"
#include "solver/geometry/gmsh_script.hpp"
#include "solver/geometry/gmsh_writer.hpp"
#include "solver/mesh/mesh_file.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t meshes_remembered = 8;

std::string contents_of(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

/// It ends a mesh file, in a section that readers skip. Seven digits leave out any rounding of a sine.
std::string mark_of(const Sketch& sketch) {
  std::string text = std::to_string(sketch.layers);
  for (const Contour* contour : sketch.contours()) {
    text += "\n" + short_text(contour->size, 7);
    for (const Side& side : contour->sides)
      text += " " + short_text(side.from[0], 7) + " " + short_text(side.from[1], 7) + " " +
              short_text(side.turn, 7) + " " + side.name;
  }
  return "$Comments\nsketch " + std::to_string(libdeflate_crc32(0, text.data(), text.size())) +
         "\n$EndComments\n";
}

class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code error;
    std::string name = fs::temp_directory_path(error) / "brezza-mesh-XXXXXX";
    if (error || mkdtemp(name.data()) == nullptr)
      throw InputError({}, "cannot make a temporary folder for Gmsh: set TMPDIR to one that can be written");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code error;
    fs::remove_all(path_, error);
  }

  const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

/// Throws InputError unless it ends well and in time. Its home is the folder, where it finds no user's
/// options.
void run_gmsh(const fs::path& program, const fs::path& folder, std::chrono::seconds patience) {
  const Command command{program,
                        {"-2", "-v", "1", "sketch.geo", "-o", "sketch.msh"},
                        {{"HOME", folder}, {"GMSH_HOME", folder}, {"OMP_NUM_THREADS", "1"}},
                        folder};
  const int log = open((folder / "log").c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  const pid_t child = log < 0 ? -1 : start_child(command, log, log);
  if (log >= 0) close(log);
  if (child < 0) throw InputError({}, "it could not be started");
  const auto deadline = std::chrono::steady_clock::now() + patience;
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline) {
      kill(-child, SIGKILL);
      waitpid(child, &status, 0);
      throw InputError({}, "it did not finish within " + std::to_string(patience.count()) + " s");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  if (status == 0) return;
  const std::string said = contents_of(folder / "log");
  throw InputError({},
                   said.empty() ? "it failed" : said.substr(0, std::min(said.find('\n'), std::size_t{200})));
}

/// The sketch's names for a mesh's boundaries.
std::vector<std::string> names_of(const Sketch& sketch, const CoarseMesh& mesh, const fs::path& file) {
  const std::vector<std::string> names = sketch.names();
  std::vector<std::string> found;
  for (const std::string& token : mesh.boundary_names) {
    for (std::size_t index = 0; index < names.size(); ++index) {
      if (boundary_token(index) == token) found.push_back(names[index]);
    }
  }
  if (found.size() != names.size() || found.size() != mesh.boundary_names.size())
    throw InputError({file.string(), 0, ""}, "its boundaries are not those of the sketch");
  return found;
}

std::shared_ptr<const SketchMesh> read_mesh(const Sketch& sketch, const fs::path& file, std::string text) {
  SketchMesh made{sketch, read_mesh_file(file), std::move(text)};
  made.mesh.boundary_names = names_of(sketch, made.mesh, file);
  return std::make_shared<const SketchMesh>(std::move(made));
}

std::shared_ptr<const SketchMesh> with_layers(const Sketch& sketch, const std::set<std::string>& walls,
                                              const fs::path& file) {
  const CoarseMesh plain = read_mesh_file(file);
  std::vector<bool> is_wall;
  for (const std::string& name : names_of(sketch, plain, file)) is_wall.push_back(walls.contains(name));
  std::string text = gmsh_text(plain, cut_layers(plain, is_wall, sketch.layers)) + mark_of(sketch);
  std::ofstream(file) << text;
  return read_mesh(sketch, file, std::move(text));
}

std::shared_ptr<const SketchMesh> new_mesh(const Sketch& sketch, const std::set<std::string>& walls) {
  const std::optional<fs::path> program = find_on_path("gmsh", "");
  if (!program)
    throw InputError({}, "is meshed by the program Gmsh, which is not on the PATH: install the package gmsh");
  const double cells = std::abs(sketch.outline.area()) / std::pow(sketch.outline.size, 2);
  const ScratchFolder folder;
  std::string reason;
  for (const MeshRecipe recipe :
       {MeshRecipe::quadrilaterals, MeshRecipe::triangles, MeshRecipe::untangled_triangles}) {
    try {
      std::ofstream(folder.path() / "sketch.geo") << gmsh_script(sketch, recipe);
      run_gmsh(*program, folder.path(), std::chrono::seconds(20 + std::lround(cells / 200)));
      return with_layers(sketch, walls, folder.path() / "sketch.msh");
    } catch (const InputError& failure) {
      reason = failure.problems().front().message;
    }
  }
  throw InputError(
      {}, "Gmsh could not mesh it (" + reason + "): try a smaller size, wider gaps or blunter corners");
}

}  // namespace

std::shared_ptr<const SketchMesh> make_mesh(const Sketch& sketch, const std::set<std::string>& walls) {
  static std::mutex mutex;
  static std::deque<std::pair<std::string, std::shared_ptr<const SketchMesh>>> remembered;
  std::string key = gmsh_script(sketch, {}) + std::to_string(sketch.layers);
  for (const std::string& name : sketch.names()) key += (walls.contains(name) ? "\nwall " : "\nopen ") + name;
  const std::lock_guard lock(mutex);
  for (const auto& [known, mesh] : remembered) {
    if (known == key) return mesh;
  }
  remembered.emplace_front(key, new_mesh(sketch, walls));
  if (remembered.size() > meshes_remembered) remembered.pop_back();
  return remembered.front().second;
}

std::shared_ptr<const SketchMesh> kept_mesh(const Sketch& sketch, const fs::path& folder) {
  const fs::path file = folder / sketch_mesh_name;
  std::error_code error;
  std::string text = fs::is_regular_file(file, error) ? contents_of(file) : "";
  return text.ends_with(mark_of(sketch)) ? read_mesh(sketch, file, std::move(text)) : nullptr;
}

}  // namespace brezza
