#pragma once

#include <filesystem>
#include <vector>

#include "solver/output/files.hpp"

namespace brezza {

/// Makes a folder if need be, and keeps other runs out of it. The system lifts the lock when the process
/// ends, however it ends.
class FolderLock {
 public:
  /// Throws InputError if the folder cannot be written or is in use.
  explicit FolderLock(const std::filesystem::path& folder);
  /// Removes the folders that it made, if they are still empty.
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  Descriptor descriptor_;
  std::vector<std::filesystem::path> made_;  ///< innermost first
};

}  // namespace brezza
