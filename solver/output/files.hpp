#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace brezza {

/// Owns a file descriptor; -1 stands for none.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// Files that are being written end in this until they are whole.
inline constexpr const char* unfinished_suffix = ".part";

enum class Durability { survives_kill, survives_power_cut };

/// A file that takes its place at one stroke, or not at all.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path file);

  void append(std::string_view bytes);
  /// Throws RunError for any failure so far, and then leaves the old file as it was.
  void commit(Durability durability);

 private:
  void note(bool has_succeeded);

  std::filesystem::path file_;
  std::string unfinished_;
  Descriptor descriptor_;
  int error_ = 0;
};

/// Replaces `file` with the joined parts at one stroke, or throws RunError and leaves it as it was.
void write_atomically(const std::filesystem::path& file, const std::vector<std::string_view>& parts,
                      Durability durability = Durability::survives_kill);

/// False, with errno set, unless every byte was written.
bool write_all(const Descriptor& descriptor, std::string_view bytes);
/// Throws RunError with errno's text.
[[noreturn]] void throw_write_error(const std::filesystem::path& file);

/// Throws InputError if the file cannot be read.
std::string read_whole_file(const std::filesystem::path& file);

/// A file's bytes, of which only those that are used are read. Throws InputError if it cannot be.
class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& file);
  ~MappedFile();
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

/// The shortest text that reads back as the same number, in any locale.
std::string number_text(double value);
/// A line of comma-separated numbers, with its line end.
std::string csv_line(const std::vector<double>& values);
/// `number` with leading zeros up to `digits`.
std::string padded(long number, std::size_t digits);

template <typename Value>
std::string_view bytes_of(const std::vector<Value>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

template <typename Number>
void append_bytes(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

}  // namespace brezza
