#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace brezza::gmsh {

/// The bytes of a mesh file, read from front to back as text or binary. Every failure is an InputError that
/// names the place.
class Input {
 public:
  explicit Input(const std::filesystem::path& path);

  /// From here on, `integer`, `size` and `real` read binary values. Reads the marker of the byte order.
  void start_binary();
  bool is_binary() const { return binary_; }

  const std::string& file() const { return file_; }
  std::string_view bytes() const { return bytes_; }

  /// While one exists, and if it is `wanted`, numbers are read as text.
  class AsText {
   public:
    AsText(Input& input, bool wanted) : input_(input), was_binary_(input.binary_) {
      input.binary_ = was_binary_ && !wanted;
    }
    ~AsText() { input_.binary_ = was_binary_; }

   private:
    Input& input_;
    bool was_binary_;
  };

  /// The next word, on this line or a later one; empty at the end of the file.
  std::string_view word();
  void expect(std::string_view wanted);
  /// Passes this text if it comes next.
  bool skip_word(std::string_view text);
  void skip_line();
  void skip_past(std::string_view text);
  /// The rest of the line in UTF-8, without surrounding spaces and quotes.
  std::string name();
  /// A whole number that is text even in a binary file.
  int text_integer();

  int integer();
  std::int64_t size();  ///< 8 bytes if binary; never negative
  double real();
  /// Refuses a count of records that the rest of the file cannot hold, before memory is taken for them.
  std::int64_t checked_count(std::int64_t count, std::size_t least_bytes_each, const std::string& what) const;

  /// Between these two, text must stay on one line and fill it. Returns the record's offset.
  std::size_t begin_record();
  void end_record();
  /// Passes the line break before binary data.
  void end_line();

  [[noreturn]] void fail(const std::string& message) const { fail_at(last_, message); }
  [[noreturn]] void fail_at(std::size_t offset, const std::string& message) const;
  [[noreturn]] void fail_file(const std::string& message) const;

 private:
  template <typename Number>
  Number text_number(const char* kind);
  template <typename Number>
  Number binary_number();
  void skip_spaces(bool cross_lines);

  std::string file_;
  std::string bytes_;
  std::size_t position_ = 0;
  std::size_t last_ = 0;  ///< where the value read last began
  bool binary_ = false;
  bool swapped_ = false;
  bool in_record_ = false;
};

/// A word of the file in quotes, made short and printable for a message.
std::string quoted(std::string_view word);

}  // namespace brezza::gmsh
