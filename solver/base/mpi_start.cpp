#include "solver/base/mpi_start.hpp"

#include <mpi.h>

#include <cstdlib>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "solver/base/process.hpp"

namespace brezza {
namespace {

/// Sets variables, or removes them, for as long as it lives.
class BorrowedEnvironment {
 public:
  BorrowedEnvironment() = default;
  BorrowedEnvironment(const BorrowedEnvironment&) = delete;
  BorrowedEnvironment& operator=(const BorrowedEnvironment&) = delete;
  ~BorrowedEnvironment() {
    for (const auto& [name, value] : before_)
      value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
  }

  void set(const std::string& name, const char* value) {
    const char* old = std::getenv(name.c_str());
    before_.try_emplace(name, old == nullptr ? std::nullopt : std::optional<std::string>(old));
    value == nullptr ? unsetenv(name.c_str()) : setenv(name.c_str(), value, 1);
  }

 private:
  std::map<std::string, std::optional<std::string>> before_;
};

void start() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  std::atexit([] {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (has_ended == 0) MPI_Finalize();
  });
}

void start_alone() {
  BorrowedEnvironment environment;
  for (const auto& [name, value] : environment_variables()) {
    if (describes_job(name)) environment.set(name, nullptr);
  }
  for (const auto& [name, value] : lone_mpi_settings()) environment.set(name, value.c_str());
  environment.set("OMPI_MCA_orte_create_session_dirs", "0");
  environment.set("HWLOC_PLUGINS_PATH", "");
  start();
}

long variable(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? -1 : std::strtol(text, nullptr, 10);
}

}  // namespace

bool start_mpi_job() {
  const bool is_job = variable("OMPI_COMM_WORLD_SIZE") > 1 || variable("PMI_SIZE") > 1 ||
                      (variable("SLURM_STEP_NUM_TASKS") > 1 && variable("PMIX_RANK") >= 0);
  if (is_job) start();
  return is_job;
}

void start_mpi() {
  static std::once_flag once;
  std::call_once(once, [] {
    int has_started = 0;
    MPI_Initialized(&has_started);
    if (has_started == 0) start_alone();
  });
}

}  // namespace brezza
