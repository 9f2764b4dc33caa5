#include "import/text_header.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

using Names = std::vector<std::string>;

/// In lower case, without units in brackets. Between spaces, such a unit is no column of its own.
Names names_in(const TextLine& header) {
  Names names;
  for (const std::string& cell : header.cells) {
    const std::size_t unit = cell.find_first_of("[(");
    if (unit == 0 && header.separator == ' ') continue;
    names.push_back(lower_case(trimmed(std::string_view(cell).substr(0, unit))));
  }
  if (!names.empty() && names[0].starts_with('%')) {  // MATLAB's mark of a comment
    names[0] = std::string(trimmed(std::string_view(names[0]).substr(1)));
    if (names[0].empty() && header.separator == ' ') names.erase(names.begin());
  }
  return names;
}

/// What is left of a name such as "x", "x1", "x_um" or "position x" without that word.
std::optional<std::string> beside(const std::string& name, std::string_view word) {
  constexpr std::string_view joints = " _./:-";
  if (name.starts_with(word)) {
    const std::string rest = name.substr(word.size());
    if (rest.empty() || is_digit(rest[0]) || joints.find(rest[0]) != joints.npos) return rest;
  }
  if (!name.ends_with(word) || name.size() == word.size()) return {};
  const std::string rest = name.substr(0, name.size() - word.size());
  return joints.find(rest.back()) != joints.npos ? std::optional(rest) : std::nullopt;
}

std::vector<std::size_t> columns_named(const Names& names, std::string_view word) {
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < names.size(); ++column) {
    if (beside(names[column], word)) found.push_back(column);
  }
  return found;
}

/// Whether the columns are x, x, x or x1, x2 or x_a, x_b, and not x_px, x_um or x, x_error.
bool are_numbered(const Names& names, const std::vector<std::size_t>& columns) {
  return std::ranges::all_of(columns, [&](std::size_t column) {
    const std::string rest = *beside(names[column], "x");
    return std::ranges::any_of(rest, is_digit) || std::ranges::count_if(rest, is_letter) <= 1;
  });
}

std::vector<std::size_t> id_columns(const Names& names) {
  if (const auto ids = columns_named(names, "id"); !ids.empty()) return {ids[0]};
  std::vector<std::size_t> found;
  for (const char* word : {"curve", "contour", "outline", "cell", "vesicle", "wall", "object",
                           "label", "roi", "name", "frame", "slice"}) {
    std::ranges::copy(columns_named(names, word), std::back_inserter(found));
  }
  return found;
}

}  // namespace

bool is_header(const TextLine& line) {
  const Names names = names_in(line);
  const std::vector<std::size_t> x = columns_named(names, "x");
  const std::vector<std::size_t> y = columns_named(names, "y");
  return !x.empty() && !y.empty() && x[0] != y[0];
}

NamedColumns named_columns(const TextLine& header, const TextLine& row, const std::string& file) {
  Names names = names_in(header);
  // The column that numbers the rows has no name in R's tables, and only a blank in ImageJ's.
  if (header.text.ends_with(header.separator))
    names.resize(std::max(names.size(), row.cells.size()));
  if (names.size() + 1 == row.cells.size() && (row.cells[0] == "0" || row.cells[0] == "1"))
    names.insert(names.begin(), "");
  const std::vector<std::size_t> x = columns_named(names, "x");
  const std::vector<std::size_t> y = columns_named(names, "y");
  NamedColumns found{{{x[0], y[0]}}, id_columns(names), {}, names.size()};
  if (const auto z = std::ranges::find(names, "z"); z != names.end()) found.z = z - names.begin();
  const bool has_id = !columns_named(names, "id").empty();
  if (x.size() > 1 && x.size() == y.size() && !has_id && are_numbered(names, x)) {
    for (std::size_t k = 1; k < x.size(); ++k) found.pairs.push_back({x[k], y[k]});
    found.ids.clear();
  } else if (const auto plain_x = std::ranges::find(names, "x"),
             plain_y = std::ranges::find(names, "y");
             std::ranges::count(names, "x") == 1 && std::ranges::count(names, "y") == 1) {
    found.pairs = {{std::size_t(plain_x - names.begin()), std::size_t(plain_y - names.begin())}};
  } else if (x.size() + y.size() > 2 && !has_id) {
    throw InputError("{}:{}: several columns could be x or y; name the two to take just x and y",
                     file, header.number);
  }
  const std::size_t first_x = found.pairs[0].x;
  const std::size_t first_y = found.pairs[0].y;
  if (row.cells.size() > names.size() || std::max(first_x, first_y) >= row.cells.size()) {
    throw InputError("{}:{}: {} columns, but the header has {}{}", file, row.number,
                     row.cells.size(), names.size(),
                     row.separator == ',' ? "; a number with a comma in it must be in quotes" : "");
  }
  if (names.size() == 3) found.ids = {3 - first_x - first_y};
  std::erase_if(found.ids, [&](std::size_t id) { return id == first_x || id == first_y; });
  if (found.z && found.ids.empty() && found.pairs.size() == 1) found.ids = {*found.z};
  return found;
}

}  // namespace mlarm
