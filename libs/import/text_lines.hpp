#pragma once

// Internal: this header may change in any release.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mlarm {

/// A line of a text table that has content, and what stood between it and the last such line.
struct TextLine {
  int number = 0;
  std::string_view text;
  std::vector<std::string> cells;  ///< trimmed, without quotes, and without empty ones at the end
  char separator = ' ';
  bool has_quotes = false;
  int blank_lines = 0;
  std::optional<std::string_view> comment;  ///< the last line of comment above it
};

/// Reads a text table line by line. A copy reads ahead without moving the original.
class TextLines {
 public:
  /// `file` is for messages, and must outlive the reader, as must the text.
  TextLines(std::string_view text, const std::string& file, int lines_before = 0)
      : rest_(text), file_(&file), number_(lines_before) {}

  /// Nothing at the end. Refuses a line that is too long, or that has a spreadsheet's error.
  std::optional<TextLine> next();

 private:
  std::string_view rest_;
  const std::string* file_;
  int number_;
};

/// Takes the first line off `text`.
std::string_view take_line(std::string_view& text);

/// The cells of a line. Brackets around it, as in "(1, 2)," or "[[1 2]]", are left out.
TextLine split_line(std::string_view text);

}  // namespace mlarm
