#include "solver/base/process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <sstream>

namespace brezza {
namespace {

namespace fs = std::filesystem;

/// The arguments of execve, made beforehand: a forked copy of a threaded program may not allocate.
class Launch {
 public:
  explicit Launch(const Command& command)
      : folder_(command.folder.string()), arguments_{command.program.string()} {
    arguments_.insert(arguments_.end(), command.arguments.begin(), command.arguments.end());
    Variables variables = environment_variables();
    std::erase_if(variables, [](const auto& entry) { return misleads(entry.first); });
    // ParaView and Gmsh both start MPI.
    for (const Variables& given :
         {lone_mpi_settings(), {{"PYTHONDONTWRITEBYTECODE", "1"}}, command.environment}) {
      for (const auto& [name, value] : given) variables[name] = value;
    }
    for (const auto& [name, value] : variables) environment_.emplace_back(name + '=').append(value);
    for (std::string& argument : arguments_) argument_list_.push_back(argument.data());
    for (std::string& variable : environment_) environment_list_.push_back(variable.data());
    argument_list_.push_back(nullptr);
    environment_list_.push_back(nullptr);
  }

  /// In the child: keeps descriptors below `kept`, and becomes the program.
  [[noreturn]] void execute(unsigned kept) const {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    for (const int number : {SIGINT, SIGTERM, SIGCHLD}) std::signal(number, SIG_DFL);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    close_range(kept, ~0U, 0);
    if (folder_.empty() || chdir(folder_.c_str()) == 0) {
      execve(argument_list_[0], argument_list_.data(), environment_list_.data());
    }
    _exit(127);
  }

 private:
  /// Another Python, other libraries, another Qt, or the MPI job of this process.
  static bool misleads(const std::string& name) {
    return name == "PYTHONHOME" || name == "LD_LIBRARY_PATH" || name == "QT_PLUGIN_PATH" ||
           describes_job(name);
  }

  std::string folder_;
  std::vector<std::string> arguments_;
  std::vector<std::string> environment_;
  std::vector<char*> argument_list_;
  std::vector<char*> environment_list_;
};

}  // namespace

Variables environment_variables() {
  Variables variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (const std::size_t equals = text.find('='); equals != std::string_view::npos)
      variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  return variables;
}

bool describes_job(const std::string& name) {
  constexpr std::array prefixes{"OMPI_", "PMIX_", "PMI_", "ORTE_", "PRTE_", "SLURM_", "FLUX_"};
  return std::ranges::any_of(prefixes, [&](const char* prefix) { return name.starts_with(prefix); });
}

Variables lone_mpi_settings() {
  return {{"OMPI_MCA_ess_singleton_isolated", "1"},
          {"OMPI_MCA_btl", "self"},
          {"OMPI_MCA_pml", "ob1"},
          {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"}};
}

std::optional<fs::path> find_on_path(const std::string& name, const std::string& last) {
  const char* const path = std::getenv("PATH");
  std::istringstream folders(std::string(path != nullptr ? path : "") + ":" + last);
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path program = fs::path(folder) / name;
    if (program.is_absolute() && access(program.c_str(), X_OK) == 0) return program;
  }
  return std::nullopt;
}

pid_t start_child(const Command& command, int output, int channel) {
  const Launch launch(command);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child != 0) {
    if (child > 0) setpgid(child, child);
    return child;
  }
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  // Copies above 3 cannot be overwritten on the way, and dup2 then clears close-on-exec.
  const int output_copy = fcntl(output, F_DUPFD, 4);
  const int channel_copy = fcntl(channel, F_DUPFD, 4);
  dup2(output_copy, STDOUT_FILENO);
  dup2(output_copy, STDERR_FILENO);
  dup2(channel_copy, 3);
  launch.execute(4);
}

bool start_detached(const Command& command) {
  const Launch launch(command);
  const pid_t child = fork();
  if (child == 0) {
    setsid();
    const pid_t grandchild = fork();
    if (grandchild != 0) _exit(grandchild < 0 ? 1 : 0);
    // Whoever reads this program's output should not have to wait for the other to close.
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    launch.execute(3);
  }
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return child > 0 && status == 0;
}

}  // namespace brezza
