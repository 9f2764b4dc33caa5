#include "import/table_curves.hpp"

#include <algorithm>
#include <map>

#include "geometry/polygon.hpp"
#include "geometry/rounding.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

using Curves = std::vector<PointList>;
using Column = Eigen::VectorXd;

[[noreturn]] void refuse_so_many_curves(const std::string& file) {
  throw InputError("{}: more than the limit of {} curves", file, most_file_curves);
}

Index distinct_values(Column column) {
  std::sort(column.begin(), column.end());
  return std::unique(column.begin(), column.end()) - column.begin();
}

Eigen::ArrayXd changes_of(const Column& column) {
  return column.tail(column.size() - 1) - column.head(column.size() - 1);
}

bool is_constant(const Column& column) { return (changes_of(column) == 0).all(); }

/// Whether it rises from row to row, or counts up and starts again.
bool numbers_the_points(const Column& column) {
  const Eigen::ArrayXd change = changes_of(column);
  const auto restarts = column.tail(change.size()).array() == column[0] && change < 0;
  return (change > 0).all() || (change == 1 || restarts).all();
}

PointList points_of(const Column& x, const Column& y) {
  PointList points(x.size());
  for (Index j = 0; j < x.size(); ++j) points[j] = {x[j], y[j]};
  return points;
}

Curves grouped(const PointList& points, const Eigen::MatrixXd& ids, const std::string& file) {
  Curves curves;
  std::map<std::vector<double>, std::size_t> known;
  for (Index row = 0; row < ids.rows(); ++row) {
    const std::vector<double> id(ids.row(row).begin(), ids.row(row).end());
    const std::size_t index = known.try_emplace(id, curves.size()).first->second;
    if (index == most_file_curves) refuse_so_many_curves(file);
    if (index == curves.size()) curves.emplace_back();
    curves[index].push_back(points[row]);
  }
  return curves;
}

double total_length(const Curves& curves) {
  double length = 0;
  for (const PointList& curve : curves)
    length += polygon_length(Polygon::Map(curve.data(), std::ssize(curve)));
  return length;
}

/// A column that counts 1, 2, 3, 1, 2, 3 holds either the ids of three curves whose rows take
/// turns, or the numbers of the points in two. The wrong reading jumps about, and so is longer.
Column ids_from_count(const Column& count, const PointList& points, const std::string& file) {
  Column restarts = Column::Zero(count.size());
  for (Index j = 1; j < count.size(); ++j)
    restarts[j] = restarts[j - 1] + double(count[j] < count[j - 1]);
  const bool takes_turns =
      could_be_ids(count) &&
      (!could_be_ids(restarts) ||
       total_length(grouped(points, count, file)) <= total_length(grouped(points, restarts, file)));
  return takes_turns ? count : restarts;
}

/// Which of three columns without names is not a coordinate.
std::optional<Index> third_column(const Eigen::MatrixXd& table) {
  for (const Index column : {0, 2, 1}) {
    if (is_constant(table.col(column))) return column;
  }
  if (numbers_the_points(table.col(0))) return 0;
  const auto changes = [&](Index column) { return (changes_of(table.col(column)) != 0).count(); };
  if (could_be_ids(table.col(2)) && changes(2) < changes(0) &&
      changes(2) + 1 == distinct_values(table.col(2))) {
    return 2;
  }
  return could_be_ids(table.col(0)) ? std::optional<Index>(0) : std::nullopt;
}

/// A point in each row, or in each pair of columns. Empty if the table cannot be read in this way.
Curves by_rows(const Eigen::MatrixXd& table, const std::string& file, const CurveChoice& choice,
               const std::vector<RowBreak>& breaks) {
  if (table.rows() == 2 && table.cols() > 2) return by_rows(table.transpose(), file, choice, {});
  if (table.cols() == 2) return curves_in_rows(table, file, choice, breaks);
  if (table.cols() == 3) {
    if (distinct_values(table.col(0)) > Index(most_file_curves)) refuse_so_many_curves(file);
    const std::optional<Index> other = third_column(table);
    if (!other) return {};
    const std::array<Index, 3> order{*other, *other == 0 ? 1 : 0, *other == 2 ? 1 : 2};
    Eigen::MatrixXd sorted(table.rows(), 3);
    for (Index k = 0; k < 3; ++k) sorted.col(k) = table.col(order[k]);
    return curves_in_rows(sorted, file, choice, breaks);
  }
  if (table.cols() % 2 != 0) return {};
  Curves pairs;
  for (Index column = 0; column < table.cols(); column += 2) {
    pairs.push_back(points_of(table.col(column), table.col(column + 1)));
    if (choice.layout != CurveChoice::Layout::rows && !looks_smooth(pairs.back())) return {};
  }
  return pairs;
}

Curves by_columns(const Eigen::MatrixXd& table) {
  const Index points = table.rows() / 2;
  if (table.rows() % 2 != 0 || points < 3) return {};
  Curves curves;
  for (Index column = 0; column < table.cols(); ++column)
    curves.push_back(points_of(table.col(column).head(points), table.col(column).tail(points)));
  return curves;
}

bool all_smooth(const Curves& curves) { return std::ranges::all_of(curves, looks_smooth); }

bool all_counter_clockwise(const Curves& curves) {
  return std::ranges::all_of(curves,
                             [](const PointList& curve) { return signed_polygon_area(curve) > 0; });
}

/// Whether to take the rows, where the table can be read both ways.
bool prefers_rows(const Curves& rows, const Curves& columns, const Eigen::MatrixXd& table,
                  bool has_breaks, const std::string& file, const CurveChoice& choice) {
  if (!all_smooth(columns)) return true;
  if (!all_smooth(rows) || table.cols() > 3) return false;
  const char* remedy = "set layout: rows (a point in each row) or layout: ves2d";
  if (table.cols() != 2 || rows.size() != 2) throw InputError("{}: is ambiguous; {}", file, remedy);
  // Two curves below each other, one of them turned by a right angle, are two in Ves2D's layout
  // too. That has no blank rows, and its curves run counter-clockwise.
  const bool as_rows =
      has_breaks || (all_counter_clockwise(rows) && !all_counter_clockwise(columns));
  choice.tell(fmt::format("{} can be read in two ways, and is taken as layout: {}. To choose, {}",
                          file, as_rows ? "rows" : "ves2d", remedy));
  return as_rows;
}

}  // namespace

bool could_be_ids(const Column& column) { return 3 * distinct_values(column) <= column.size(); }

Curves curves_in_rows(const Eigen::MatrixXd& table, const std::string& file,
                      const CurveChoice& choice, const std::vector<RowBreak>& breaks) {
  const Index others = table.cols() - 2;
  const PointList points = points_of(table.col(others), table.col(others + 1));
  Eigen::MatrixXd ids(table.rows(), 0);
  for (Index k = 0; k < others; ++k) {
    Column column = table.col(k);
    if (numbers_the_points(column)) column = ids_from_count(column, points, file);
    if (is_constant(column) || !could_be_ids(column)) continue;
    ids.conservativeResize(Eigen::NoChange, ids.cols() + 1);
    ids.rightCols(1) = column;
  }
  if (ids.cols() == 0) {
    Curves curves = split_into_curves(points, breaks, file, choice);
    if (curves.size() > most_file_curves) refuse_so_many_curves(file);
    return curves;
  }
  for (const RowBreak& place : breaks) {
    const auto row = Index(place.row);
    if (!place.title.empty() && (row == ids.rows() || ids.row(row) == ids.row(row - 1)))
      refuse_title(place, file);
  }
  return grouped(points, ids, file);
}

Curves curves_in_table(const Eigen::MatrixXd& table, const std::string& file,
                       const CurveChoice& choice, const std::vector<RowBreak>& breaks) {
  using Layout = CurveChoice::Layout;
  for (Index j = 0; j < table.size(); ++j) {
    if (std::isfinite(table(j))) continue;
    throw InputError("{}: row {}, column {} is not a finite number", file, j % table.rows() + 1,
                     j / table.rows() + 1);
  }
  if (table.rows() > 2 && table.cols() > Index(most_file_curves)) refuse_so_many_curves(file);
  std::vector<std::string> remarks;  // on the rows, which may not be taken
  CurveChoice quietly = choice;
  quietly.tell = [&](const std::string& text) { remarks.push_back(text); };
  Curves rows, columns;
  if (choice.layout != Layout::ves2d && table.size() > 0)
    rows = by_rows(table, file, quietly, breaks);
  if (choice.layout != Layout::rows) columns = by_columns(table);
  if (rows.empty() && columns.empty()) {
    throw InputError(
        "{}: a table of {} rows and {} columns is neither rows of x, y or id, x, y, nor Ves2D's "
        "layout (all x above all y, a column for each curve). Is it cut short? If it has more "
        "columns, name x and y in a header",
        file, table.rows(), table.cols());
  }
  const bool as_rows =
      columns.empty() ||
      (!rows.empty() && prefers_rows(rows, columns, table, !breaks.empty(), file, choice));
  for (const RowBreak& place : breaks) {
    if (!place.title.empty() && !(as_rows && table.cols() <= 3)) refuse_title(place, file);
  }
  if (!as_rows) return columns;
  for (const std::string& remark : remarks) choice.tell(remark);
  return rows;
}

Curves curves_in_table(const Eigen::MatrixXd& table, const std::string& file,
                       CurveChoice::Layout layout) {
  return curves_in_table(table, file, CurveChoice{.layout = layout});
}

}  // namespace mlarm
