#include "support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <numeric>

namespace mlarm {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\xC2\xA0"}) {  // the last is a no-break space
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = char(letter - 'A' + 'a');
  }
  return result;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::size_t end = std::min(text.size(), longest);
  while (end > 0 && end < text.size() && (text[end] & 0xC0) == 0x80) --end;  // within a letter
  std::string start(text.substr(0, end));
  std::ranges::replace_if(
      start, [](unsigned char letter) { return letter < ' '; }, ' ');
  return end < text.size() ? start + "…" : start;
}

std::string size_text(double bytes) {
  const char* unit = "kB";
  bytes /= 1e3;
  for (const char* larger : {"MB", "GB", "TB", "PB"}) {
    if (bytes < 999.5) break;
    bytes /= 1e3;
    unit = larger;
  }
  return fmt::format("{:.3g} {}", bytes, unit);
}

std::optional<double> parse_number(std::string_view text) {
  constexpr std::size_t longest = 1100;  // any double, written out in full
  if (trimmed(text).size() > longest) return {};
  std::string plain = lower_case(trimmed(text));
  constexpr std::string_view typeset_minus = "\xE2\x88\x92";
  for (std::size_t at = 0; (at = plain.find(typeset_minus)) != std::string::npos;) {
    plain.replace(at, typeset_minus.size(), "-");
  }
  std::ranges::replace(plain, 'd', 'e');
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (end != plain.data() + plain.size() || error == std::errc::invalid_argument) return {};
  return error == std::errc{} ? value : std::numeric_limits<double>::quiet_NaN();
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string plain = lower_case(excerpt(word));
  return std::ranges::min(candidates, {}, [&](const std::string& candidate) {
    const bool contains = plain.size() > 1 && (candidate.find(plain) != std::string::npos ||
                                               plain.find(candidate) != std::string::npos);
    const std::size_t distance = edit_distance(plain, candidate);
    return contains ? std::min<std::size_t>(distance, 2) : distance;
  });
}

}  // namespace mlarm
