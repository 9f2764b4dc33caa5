#include "import/text_numbers.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

/// How a cell writes its number. A mark is '.', ',' or 0 for none.
struct Spelling {
  std::optional<double> value;
  char decimal = 0;
  char thousands = 0;
  bool doubtful = false;  ///< its decimal mark could part thousands instead
};

std::string_view without_sign(std::string_view cell) {
  for (const std::string_view sign : {"-", "+", "\u2212"}) {
    if (cell.starts_with(sign)) return cell.substr(sign.size());
  }
  return cell;
}

/// Whether it is one to three digits, and then groups of `mark` and three digits.
bool is_grouped(std::string_view digits, char mark) {
  const std::size_t lead = digits.find(mark);
  if (lead < 1 || lead > 3 || digits[0] == '0' || (digits.size() - lead) % 4 != 0) return false;
  for (std::size_t j = 0; j < digits.size(); ++j) {
    if (j >= lead && (j - lead) % 4 == 0 ? digits[j] != mark : !is_digit(digits[j])) return false;
  }
  return true;
}

Spelling spelling_of(std::string_view cell) {
  constexpr std::size_t longest = 1100;  // any double, written out in full
  if (cell.size() > longest) return {};
  std::string text(cell);
  for (const std::string_view mark : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"}) {
    for (std::size_t at = 0; (at = text.find(mark)) != std::string::npos;)
      text.replace(at, mark.size(), " ");
  }
  const std::string_view digits = without_sign(text);
  const std::size_t last = digits.find_last_of(".,");
  Spelling found;
  if (last != std::string_view::npos && digits.find(digits[last]) == last) {
    found.decimal = digits[last];
    found.doubtful = is_grouped(digits, found.decimal);
  }
  for (const char mark : {',', '.', ' '}) {
    if (is_grouped(found.decimal != 0 ? digits.substr(0, last) : digits, mark))
      found.thousands = mark;
  }
  if (found.thousands != 0) std::erase(text, found.thousands);
  std::ranges::replace(text, ',', '.');
  found.value = parse_number(text);
  return found;
}

}  // namespace

std::optional<double> cell_number(std::string_view cell) { return spelling_of(cell).value; }

void CoordinateReader::read(const TextLine& line, std::size_t column, std::vector<double>& values) {
  const std::string& cell = line.cells[column];
  const Spelling spelling = spelling_of(cell);
  if (!spelling.value || !std::isfinite(*spelling.value))
    throw InputError("{}:{}: '{}' is not a finite number", file_, line.number, excerpt(cell));
  const double size = std::abs(*spelling.value);
  if (spelling.thousands == '.') point_.parts_thousands = true;
  if (spelling.thousands == ',') comma_.parts_thousands = true;
  if (spelling.decimal == 0 && size >= 100 && size < 1000) has_hundreds_ = true;
  Mark& mark = spelling.decimal == ',' ? comma_ : point_;
  if (spelling.doubtful) {
    if (mark.doubtful.empty()) {
      mark.first_doubtful = fmt::format("{}: '{}'", line.number, cell);
      mark.is_quoted = line.has_quotes;
      mark.separator = line.separator;
    }
    mark.doubtful.push_back(values.size());
    mark.largest_doubtful = std::max(mark.largest_doubtful, size);
  } else if (spelling.decimal != 0) {
    mark.is_decimal = true;
  }
  values.push_back(*spelling.value);
}

bool CoordinateReader::parts_thousands(const Mark& mark, const Mark& other,
                                       CurveChoice::Decimal as_decimal) const {
  if (choice_.decimal != CurveChoice::Decimal::guess) return choice_.decimal != as_decimal;
  const bool is_comma = as_decimal == CurveChoice::Decimal::comma;
  if (mark.is_decimal != mark.parts_thousands) return mark.parts_thousands;
  if (!mark.is_decimal && other.parts_thousands) return false;
  if (!mark.is_decimal && other.is_decimal && is_comma) return true;
  const std::string doubt = fmt::format(
      "{}:{} could have a decimal {} or a thousands separator. Beside file, set decimal: comma or "
      "decimal: point",
      file_, mark.first_doubtful, is_comma ? "comma" : "point");
  // Semicolons come with decimal commas, but not 900 beside 1,100. Without them, small numbers
  // such as 1,100 are likely to be thousands, and 70,250 is not.
  const bool european = mark.separator == ';' || mark.separator == '|';
  const bool unclear = mark.is_decimal || other.is_decimal ||
                       (has_hundreds_ && (is_comma || european)) ||
                       (is_comma && !european && (mark.is_quoted || mark.largest_doubtful < 10));
  if (unclear) throw InputError("{}", doubt);
  if (is_comma && !european) choice_.tell(doubt + "; until then it is read as a decimal comma");
  return false;
}

void CoordinateReader::settle(std::vector<double>& values) const {
  const auto settle_mark = [&](const Mark& mark, const Mark& other, CurveChoice::Decimal name) {
    if (mark.doubtful.empty() || !parts_thousands(mark, other, name)) return;
    for (const std::size_t index : mark.doubtful) values[index] = std::round(1000 * values[index]);
  };
  settle_mark(comma_, point_, CurveChoice::Decimal::comma);
  settle_mark(point_, comma_, CurveChoice::Decimal::point);
}

}  // namespace mlarm
