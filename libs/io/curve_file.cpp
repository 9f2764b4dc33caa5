#include "io/curve_file.hpp"

#include <algorithm>
#include <map>
#include <sstream>

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "geometry/shapes.hpp"
#include "io/text.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// Where a comma is not the separator, or is quoted, it is a decimal comma.
char separator_of(std::string_view line) {
  for (const char candidate : {';', '|'}) {
    if (line.find(candidate) != std::string_view::npos) return candidate;
  }
  const bool commas = line.find(',') != std::string_view::npos;
  const bool points = line.find('.') != std::string_view::npos;
  if (line.find('\t') != std::string_view::npos && !(commas && points)) return '\t';
  return commas ? ',' : ' ';
}

std::vector<std::string> cells_of(std::string_view line) {
  const char separator = separator_of(line);
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += letter == ',' ? '.' : letter;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  if (separator == ' ') std::erase(cells, "");
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Gathers the rows of a table into curves, in order of first appearance.
class CurveTable {
 public:
  explicit CurveTable(std::string file) : file_(std::move(file)) {}

  void add(const std::vector<std::string>& cells, int line) {
    if (columns_ == 0 && !start_table(cells, line)) return;
    if (cells == header_) return;
    if (cells.size() != columns_) {
      throw InputError("{}:{}: {} columns, but the rows before have {}", file_, line, cells.size(),
                       columns_);
    }
    const std::string id = id_ < columns_ ? cells[id_] : "";
    const std::size_t index = ids_.try_emplace(id, curves.size()).first->second;
    if (index == curves.size()) curves.emplace_back();
    curves[index].emplace_back(coordinate(cells[x_], line), coordinate(cells[y_], line));
  }

  std::vector<std::vector<Complex>> curves;

 private:
  /// Returns false for a title or a header.
  bool start_table(const std::vector<std::string>& cells, int line) {
    const auto numeric = [](const std::string& cell) { return parse_number(cell).has_value(); };
    if (cells.size() < 2 || std::ranges::count_if(cells, numeric) < 2) {
      if (header_column("x") == header_.size()) header_ = cells;
      if (std::ranges::any_of(cells, numeric)) half_numeric_ = {line, cells.size()};
      return false;
    }
    columns_ = cells.size();
    if (half_numeric_.second == columns_) {
      throw InputError("{}:{}: a value is not a number; if this line is a title, start it with #",
                       file_, half_numeric_.first);
    }
    const bool named = header_.size() == columns_ && header_column("x") < columns_ &&
                       header_column("y") < columns_;
    x_ = named ? header_column("x") : columns_ - 2;
    y_ = named ? header_column("y") : columns_ - 1;
    id_ = columns_ == 3 ? 3 - x_ - y_ : columns_ == 2 ? columns_ : header_column("id");
    if (columns_ > 3 && (!named || id_ >= columns_)) {
      throw InputError(
          "{}:{}: {} columns; expected x, y or id, x, y, or a header that names those three", file_,
          line, columns_);
    }
    return true;
  }

  std::size_t header_column(const std::string& name) const {
    const auto matches = [&](const std::string& cell) {  // "x", "X" or "x (µm)"
      return lower_case(cell.substr(0, cell.find_first_of(" _[("))) == name;
    };
    return std::size_t(std::ranges::find_if(header_, matches) - header_.begin());
  }

  double coordinate(const std::string& cell, int line) const {
    const std::optional<double> value = parse_number(cell);
    if (!value || !std::isfinite(*value)) {
      throw InputError("{}:{}: '{}' is not a finite number", file_, line, cell);
    }
    return *value;
  }

  std::string file_;
  std::vector<std::string> header_;
  std::map<std::string, std::size_t> ids_;
  std::size_t columns_ = 0;
  std::pair<int, std::size_t> half_numeric_;  ///< line and columns of what may be a damaged row
  std::size_t id_ = 0;
  std::size_t x_ = 0;
  std::size_t y_ = 1;
};

Curve smooth_curve(std::vector<Complex> samples, Index points, const std::string& name) {
  constexpr std::size_t fewest = 8;
  double extent = 0;
  for (const Complex sample : samples) extent = std::max(extent, magnitude(sample - samples[0]));
  const auto same = [&](Complex a, Complex b) { return magnitude(a - b) <= 1e-7 * extent; };
  samples.erase(std::unique(samples.begin(), samples.end(), same), samples.end());
  if (samples.size() > 1 && same(samples.front(), samples.back())) samples.pop_back();
  if (samples.size() < fewest) {
    throw InputError("{} has {} distinct points; it needs {}", name, samples.size(), fewest);
  }
  Eigen::Map<Eigen::ArrayXcd> polygon(samples.data(), Index(samples.size()));
  if (crosses_itself(polygon)) throw InputError("{} crosses itself", name);
  double winding = 0;
  for (Index j = 2; j < polygon.size(); ++j) {
    winding += cross(polygon[j - 1] - polygon[0], polygon[j] - polygon[0]);
  }
  if (winding < 0) std::reverse(samples.begin() + 1, samples.end());
  Curve curve = curve_through(polygon, points);
  if (!curve.allFinite() || !(area(curve) > 0) || crosses_itself(outline(curve))) {
    throw InputError("{} is not a simple smooth curve at {} points", name, points);
  }
  return curve;
}

}  // namespace

std::vector<Curve> read_curves(const Path& path, Index points) {
  CurveTable table(path.string());
  std::istringstream lines(read_text(path));
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    for (const char* error : {"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
      if (line.find('#') == std::string::npos || line.find(error) != line.find('#')) continue;
      throw InputError("{}:{}: {} is a spreadsheet's error, not a number", path.string(), number,
                       error);
    }
    const std::vector<std::string> cells = cells_of(trimmed(line.substr(0, line.find('#'))));
    if (!cells.empty()) table.add(cells, number);
  }
  if (table.curves.empty()) throw InputError("{}: no rows of x, y coordinates", path.string());
  std::vector<Curve> curves;
  for (const std::vector<Complex>& samples : table.curves) {
    curves.push_back(smooth_curve(samples, points,
                                  fmt::format("{}: curve {}", path.string(), curves.size() + 1)));
  }
  return curves;
}

}  // namespace mlarm
