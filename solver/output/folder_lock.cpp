#include "solver/output/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "solver/base/errors.hpp"

namespace brezza {

namespace fs = std::filesystem;

FolderLock::FolderLock(const fs::path& folder) {
  const Origin origin{folder.string(), 0, ""};
  std::error_code error;
  for (fs::path part = folder; part.has_relative_path() && !fs::exists(part, error);
       part = part.parent_path()) {
    made_.push_back(part);
  }
  fs::create_directories(folder, error);
  if (error) throw InputError(origin, "cannot be made the output folder: " + error.message());
  descriptor_ = Descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!descriptor_ || access(folder.c_str(), W_OK) != 0) {
    throw InputError(origin, std::string("cannot be the output folder: ") + std::strerror(errno));
  }
  // Other errors mean a file system without locks, which is no reason not to run.
  if (flock(descriptor_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(origin, "is in use by another run: wait for it, or choose another output folder");
  }
}

FolderLock::~FolderLock() {
  for (const fs::path& folder : made_) rmdir(folder.c_str());
  // A child process between fork and exec shares the descriptor, so closing it might not be enough.
  flock(descriptor_.get(), LOCK_UN);
}

}  // namespace brezza
