#include "import/text_lines.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

constexpr std::size_t longest_line = 4U << 20U;

bool has(std::string_view text, char letter) { return text.find(letter) != std::string_view::npos; }

/// Whether it is like "1,5 2,25": words that each have at most one comma, between digits.
bool has_commas_within_words(std::string_view line) {
  bool had_comma = false;
  for (std::size_t j = 0; j < line.size(); ++j) {
    if (line[j] == ' ') had_comma = false;
    if (line[j] != ',') continue;
    if (had_comma || j == 0 || j + 1 == line.size() || !is_digit(line[j - 1]) ||
        !is_digit(line[j + 1])) {
      return false;
    }
    had_comma = true;
  }
  return has(line, ' ') && line.find_first_not_of("0123456789+-eE, ") == std::string_view::npos;
}

/// A comma that is not the separator, or is quoted, belongs to a number.
char separator_of(std::string_view line) {
  for (const char candidate : {';', '|'}) {
    if (has(line, candidate)) return candidate;
  }
  if (has(line, '\t')) {  // unless tabs only pad the commas, as in "1.5,<tab>2.5"
    bool padded = false;
    for (std::size_t j = 0; j < line.size(); ++j) {
      padded = padded || (line[j] == ',' && (j == 0 || j + 1 == line.size() ||
                                             !is_digit(line[j - 1]) || !is_digit(line[j + 1])));
    }
    if (!padded) return '\t';
  }
  return has(line, ',') && !has_commas_within_words(line) ? ',' : ' ';
}

std::string_view without_brackets(std::string_view line) {
  const std::size_t first = line.find_first_not_of("([{ \t");
  if (first == std::string_view::npos) return {};
  const bool opened = line.substr(0, first).find_first_of("([{") != std::string_view::npos;
  const bool of_numbers = line.find_first_not_of("0123456789.+-eE,;()[]{} \t") == line.npos;
  if (!of_numbers || (!opened && line.find_first_of(")]}") == line.npos)) return line;
  line.remove_prefix(first);
  return line.substr(0, line.find_last_not_of(")]},; \t") + 1);
}

}  // namespace

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

TextLine split_line(std::string_view text) {
  TextLine line{.text = trimmed(text), .cells = {""}, .comment = {}};
  const std::string_view content = without_brackets(line.text);
  line.separator = separator_of(content);
  line.has_quotes = has(content, '"');
  bool quoted = false;
  for (const char letter : content) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == line.separator && !quoted) {
      line.cells.emplace_back();
    } else {
      line.cells.back() += letter;
    }
  }
  for (std::string& cell : line.cells) cell = std::string(trimmed(cell));
  if (line.separator == ' ') std::erase(line.cells, "");
  while (!line.cells.empty() && line.cells.back().empty()) line.cells.pop_back();
  return line;
}

std::optional<TextLine> TextLines::next() {
  int blank_lines = 0;
  std::optional<std::string_view> comment;
  while (!rest_.empty()) {
    const std::string_view text = take_line(rest_);
    ++number_;
    if (text.size() > longest_line)
      throw InputError("{}:{}: a line above the limit of 4 MB", *file_, number_);
    const std::size_t mark = std::min(text.find('#'), text.size());
    for (const char* error : {"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
      if (!text.substr(mark).starts_with(error)) continue;
      throw InputError("{}:{}: {} is a spreadsheet's error, not a number", *file_, number_, error);
    }
    TextLine line = split_line(text.substr(0, mark));
    if (!line.cells.empty()) {
      line.number = number_;
      line.blank_lines = blank_lines;
      line.comment = comment;
      return line;
    }
    if (mark < text.size()) comment = text.substr(mark + 1);
    blank_lines += int(mark == text.size());
  }
  return {};
}

}  // namespace mlarm
