#pragma once

#include <array>
#include <chrono>
#include <map>
#include <string>

namespace brezza {

enum class Work {
  idle,
  setup,
  explicit_terms,
  implicit_terms,
  pressure_solve,
  diffusion_solve,
  multigrid_setup,
  time_integrator,
  limiter,
  diagnostics,
  adaptation,
  jacobian,
  factorisation,
  preconditioner
};

/// Wall time by phase. Time in a nested scope counts for the inner phase alone.
class PhaseTimes {
 public:
  class Scope {
   public:
    Scope(PhaseTimes& times, Work work) : times_(times), outer_(times.switch_to(work)) {}
    ~Scope() { times_.switch_to(outer_); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    PhaseTimes& times_;
    Work outer_;
  };

  std::map<std::string, double> by_name() const {
    std::map<std::string, double> result;
    for (std::size_t i = 1; i < names.size(); ++i) result[names[i]] = seconds_[i];
    return result;
  }

 private:
  static constexpr std::array names{"idle",           "setup",           "explicit_terms",  "implicit_terms",
                                    "pressure_solve", "diffusion_solve", "multigrid_setup", "time_integrator",
                                    "limiter",        "diagnostics",     "adaptation",      "jacobian",
                                    "factorisation",  "preconditioner"};

  Work switch_to(Work work) {
    const auto now = std::chrono::steady_clock::now();
    const Work previous = current_;
    seconds_[static_cast<std::size_t>(previous)] += std::chrono::duration<double>(now - since_).count();
    since_ = now;
    current_ = work;
    return previous;
  }

  std::array<double, names.size()> seconds_{};
  Work current_ = Work::idle;
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
};

}  // namespace brezza
