#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mlarm {

std::string_view trimmed(std::string_view text);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

std::string lower_case(std::string_view text);

/// The start of a user's text, on one line, for a message.
std::string excerpt(std::string_view text);

/// A number of bytes for a message, such as "1.5 GB".
std::string size_text(double bytes);

/// The whole of `text` as a number, in any locale. Takes a leading +, the typeset minus sign and
/// Fortran's 1.0D-3. The result may be infinite or NaN.
std::optional<double> parse_number(std::string_view text);

/// The candidate with the least edit distance from `word`.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace mlarm
