#include "solver/output/files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>

#include "solver/base/errors.hpp"

namespace brezza {

namespace fs = std::filesystem;

static_assert(std::endian::native == std::endian::little, "binary files are written as they lie in memory");

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool write_all(const Descriptor& descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor.get(), bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

void throw_write_error(const fs::path& file) {
  const std::string reason = std::strerror(errno);
  throw RunError("cannot write " + file.string() + ": " + reason);
}

AtomicFile::AtomicFile(fs::path file)
    : file_(std::move(file)),
      unfinished_(file_.string() + unfinished_suffix),
      descriptor_(open(unfinished_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  note(static_cast<bool>(descriptor_));
}

void AtomicFile::note(bool has_succeeded) {
  if (!has_succeeded) error_ = errno;
}

void AtomicFile::append(std::string_view bytes) {
  if (error_ == 0) note(write_all(descriptor_, bytes));
}

void AtomicFile::commit(Durability durability) {
  const bool synchronise = durability == Durability::survives_power_cut;
  if (error_ == 0 && synchronise) note(fdatasync(descriptor_.get()) == 0);
  if (error_ == 0) note(rename(unfinished_.c_str(), file_.c_str()) == 0);
  if (error_ != 0) {
    unlink(unfinished_.c_str());
    errno = error_;
    throw_write_error(file_);
  }
  if (synchronise) {
    const Descriptor folder(open(fs::absolute(file_).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
    if (folder) fsync(folder.get());
  }
}

void write_atomically(const fs::path& file, const std::vector<std::string_view>& parts,
                      Durability durability) {
  AtomicFile whole(file);
  for (const std::string_view part : parts) whole.append(part);
  whole.commit(durability);
}

MappedFile::MappedFile(const fs::path& file) {
  std::error_code error;
  size_ = fs::file_size(file, error);
  if (error) throw InputError({file.string(), 0, ""}, "cannot be read: " + error.message());
  if (size_ == 0) return;
  const Descriptor descriptor(open(file.c_str(), O_RDONLY | O_CLOEXEC));
  start_ = descriptor ? mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor.get(), 0) : MAP_FAILED;
  if (start_ == MAP_FAILED)
    throw InputError({file.string(), 0, ""}, std::string("cannot be read: ") + std::strerror(errno));
}

MappedFile::~MappedFile() {
  if (size_ > 0) munmap(start_, size_);
}

std::string read_whole_file(const fs::path& file) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error) throw InputError({file.string(), 0, ""}, "cannot be read: " + error.message());
  std::string bytes(size, '\0');
  std::ifstream stream(file, std::ios::binary);
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw InputError({file.string(), 0, ""}, std::string("cannot be read: ") + std::strerror(errno));
  }
  return bytes;
}

std::string number_text(double value) {
  if (std::isnan(value)) return "nan";
  std::array<char, 32> text;
  char* const end = text.data() + text.size();
  // Counts stay integers: the shortest form of 100000 would be 1e+05.
  const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
  return {text.data(), whole ? std::to_chars(text.data(), end, static_cast<long>(value)).ptr
                             : std::to_chars(text.data(), end, value).ptr};
}

std::string csv_line(const std::vector<double>& values) {
  std::string line;
  for (const double value : values) {
    if (!line.empty()) line += ',';
    line += number_text(value);
  }
  return line + '\n';
}

std::string padded(long number, std::size_t digits) {
  const std::string text = std::to_string(number);
  return std::string(digits - std::min(digits, text.size()), '0') + text;
}

}  // namespace brezza
