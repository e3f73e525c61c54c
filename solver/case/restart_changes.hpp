#pragma once

#include <string>
#include <vector>

namespace brezza {

/// A key that a restart changed. Its values are in TOML, and empty where it is absent.
struct CaseChange {
  double time = 0;
  std::string key;
  std::string from;
  std::string to;
};

/// The keys that differ between two valid case texts although they give the stored state its meaning.
std::vector<std::string> forbidden_restart_changes(const std::string& before, const std::string& after);

/// The differences that act on the flow: all but those of the end, the output and the descriptions.
std::vector<CaseChange> restart_changes(const std::string& before, const std::string& after);

}  // namespace brezza
