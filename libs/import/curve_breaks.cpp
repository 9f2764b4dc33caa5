#include "import/curve_breaks.hpp"

#include <algorithm>

#include "geometry/polygon.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

constexpr std::size_t fewest_samples = 8;  // of a smooth curve; fewer points are corners
constexpr double like_a_step = 1.5;        // a distance of up to this many steps is no jump

/// Rows that follow each other, and may be a whole curve.
struct Piece {
  Complex first() const { return points.front(); }
  Complex last() const { return points.back(); }
  double gap() const { return magnitude(last() - first()); }
  bool is_closed() const { return points.size() > 3 && gap() <= 1e-7 * longest_step; }

  /// Whether it has many points, and comes back to about a step from its start.
  bool is_round() const {
    return points.size() >= fewest_samples && gap() <= like_a_step * longest_step;
  }

  bool has_area() const {
    return std::abs(signed_polygon_area(points)) > 1e-9 * longest_step * longest_step;
  }

  /// Takes in the rows that come next, whose longest step is `theirs`.
  void extend(std::size_t rows, double theirs = 0) {
    longest_step = std::max({longest_step, theirs, magnitude(*(&points.back() + 1) - last())});
    points = {points.data(), points.size() + rows};
  }

  std::span<const Complex> points;
  const RowBreak* opening = nullptr;  ///< the break above it, if there is one
  double longest_step = 0;
};

/// Touching counts.
bool segments_meet(Complex a, Complex b, Complex c, Complex d) {
  const double sides_of_ab = cross(b - a, c - a) * cross(b - a, d - a);
  const double sides_of_cd = cross(d - c, a - c) * cross(d - c, b - c);
  if (sides_of_ab > 0 || sides_of_cd > 0) return false;
  if (cross(b - a, d - c) != 0) return true;
  const auto [low, high] = std::minmax({dot(c - a, b - a), dot(d - a, b - a)});
  return a != b && high >= 0 && low <= dot(b - a, b - a);
}

/// Whether the segment meets an edge of the open chain, other than at the segment's own ends.
bool meets(Complex a, Complex b, std::span<const Complex> chain) {
  for (std::size_t j = 1; j < chain.size(); ++j) {
    const Complex c = chain[j - 1];
    const Complex d = chain[j];
    if (c != a && c != b && d != a && d != b && segments_meet(a, b, c, d)) return true;
  }
  return false;
}

bool holds(const Piece& outer, Complex point) {
  double turn = std::arg((outer.first() - point) * std::conj(outer.last() - point));
  for (std::size_t j = 1; j < outer.points.size(); ++j)
    turn += std::arg((outer.points[j] - point) * std::conj(outer.points[j - 1] - point));
  return std::abs(turn) > pi;
}

/// One or two rows are no curve, so they go with the nearer neighbour. In a file with a blank line
/// after every row, a single one means nothing.
void drop_idle_breaks(const PointList& points, std::vector<RowBreak>& breaks) {
  if (2 * breaks.size() > points.size()) {
    const int usual = std::ranges::min(breaks, {}, &RowBreak::blank_lines).blank_lines;
    std::erase_if(breaks, [&](const RowBreak& place) {
      return place.title.empty() && !place.has_comment && place.blank_lines <= usual;
    });
  }
  const auto jump = [&](const RowBreak& place) {
    return place.title.empty() ? magnitude(points[place.row] - points[place.row - 1])
                               : std::numeric_limits<double>::infinity();
  };
  std::vector<RowBreak> kept;
  for (RowBreak& place : breaks) {
    if (kept.empty() || place.row - kept.back().row >= 3) {
      kept.push_back(std::move(place));
    } else if (jump(place) > jump(kept.back())) {
      kept.back() = std::move(place);
    }
  }
  breaks = std::move(kept);
}

/// Cuts the list wherever a curve could end.
std::vector<Piece> cut_into_pieces(const PointList& points, const std::vector<RowBreak>& breaks) {
  std::vector<Piece> pieces{{{points.data(), 1}}};
  auto next_break = breaks.begin();
  for (std::size_t row = 1; row < points.size(); ++row) {
    const bool marked = next_break != breaks.end() && next_break->row == row;
    const RowBreak* opening = marked ? &*next_break++ : nullptr;
    Piece& piece = pieces.back();
    const double step = piece.longest_step;
    const double jump = magnitude(points[row] - piece.last());
    const bool could_end = marked ? piece.gap() <= 3 * step || jump > 3 * step
                                  : piece.is_round() && jump > like_a_step * step;
    if ((could_end || (piece.is_closed() && jump > 0)) && piece.points.size() >= 3 &&
        points.size() - row >= 3) {
      pieces.push_back({{&points[row], 1}, opening});
    } else {
      piece.extend(1);
    }
  }
  return pieces;
}

enum class Verdict { one_curve, two_curves, one_curve_in_doubt };

/// `must_enclose` says that `above` begins the wall which holds all other curves.
Verdict judge(const Piece& above, const Piece& below, bool is_last, bool walls, bool must_enclose) {
  using enum Verdict;
  const bool marked = below.opening != nullptr;
  const double jump = magnitude(below.first() - above.last());
  if (above.points.size() > most_curve_points) return two_curves;  // which will be refused
  if (!above.has_area() || !below.has_area()) return one_curve;
  if (above.is_closed()) {  // a traced outline may pass through its first point twice
    const bool goes_on = jump <= like_a_step * above.longest_step && !below.is_closed() &&
                         above.longest_step <= like_a_step * below.longest_step;
    return goes_on && !marked ? one_curve : two_curves;
  }
  const bool both_round = above.is_round() && below.is_round();
  if (!marked && !both_round) return one_curve;
  if (!walls && both_round) return two_curves;
  const auto is_crossed_by = [&](Complex a, Complex b) {
    return meets(a, b, above.points) || meets(a, b, below.points);
  };
  if (is_crossed_by(above.last(), above.first()) || is_crossed_by(below.last(), below.first()) ||
      segments_meet(above.last(), above.first(), below.last(), below.first())) {
    return marked && both_round ? two_curves : one_curve;
  }
  if (holds(above, below.first()) || holds(below, above.first())) return two_curves;
  // They lie side by side. As one curve, they would be joined by an edge out and an edge back.
  const bool closes_sooner = above.gap() <= jump;
  const bool edge_back_is_real = is_last || (closes_sooner && !must_enclose);
  if (is_crossed_by(above.last(), below.first()) ||
      (edge_back_is_real &&
       (is_crossed_by(below.last(), above.first()) ||
        segments_meet(above.last(), below.first(), below.last(), above.first())))) {
    return two_curves;
  }
  const bool shorter_apart =
      above.gap() + below.gap() <= jump + magnitude(below.last() - above.first());
  if (marked && !below.opening->title.empty())
    return both_round || closes_sooner || shorter_apart ? two_curves : one_curve;
  if (!closes_sooner || !shorter_apart)
    return marked && below.opening->has_comment && walls ? one_curve_in_doubt : one_curve;
  return marked && !must_enclose ? two_curves : one_curve_in_doubt;
}

}  // namespace

void refuse_title(const RowBreak& place, const std::string& file) {
  throw InputError(
      "{}:{}: '{}' is not a row of numbers, and no new curve begins below it; if it is a comment, "
      "start it with #",
      file, place.line, excerpt(place.title));
}

std::vector<PointList> split_into_curves(const PointList& points, std::vector<RowBreak> breaks,
                                         const std::string& file, const CurveChoice& choice) {
  if (points.empty()) return {};
  std::vector<RowBreak> titles;
  std::ranges::copy_if(breaks, std::back_inserter(titles),
                       [](const RowBreak& place) { return !place.title.empty(); });
  std::erase_if(breaks, [&](const RowBreak& place) { return place.row >= points.size(); });
  drop_idle_breaks(points, breaks);
  const auto row_of = [&](const Piece& piece) { return piece.points.data() - points.data(); };
  const auto place_of = [&](const Piece& piece) {
    return piece.opening != nullptr && piece.opening->line > 0
               ? fmt::format("line {}", piece.opening->line)
               : fmt::format("point {}", row_of(piece) + 1);
  };
  const std::vector<Piece> pieces = cut_into_pieces(points, breaks);
  std::vector<Piece> curves{pieces[0]};
  for (const Piece& piece : std::span(pieces).subspan(1)) {
    const Verdict verdict = judge(curves.back(), piece, &piece == &pieces.back(), choice.walls,
                                  choice.encloses && curves.size() == 1);
    if (verdict == Verdict::two_curves) {
      curves.push_back(piece);
      continue;
    }
    if (verdict == Verdict::one_curve_in_doubt) {
      choice.tell(fmt::format(
          "{}: the curve is taken to go on at {}. If a new one begins there, repeat the first "
          "point of each curve at its end, or add a column of ids",
          file, place_of(piece)));
    }
    curves.back().extend(piece.points.size(), piece.longest_step);
  }
  for (const RowBreak& place : titles) {
    if (!std::ranges::binary_search(curves, Index(place.row), {}, row_of))
      refuse_title(place, file);
  }
  if (curves.size() > 1) {
    choice.tell(fmt::format("{} is read as {} curves; the second begins at {}", file, curves.size(),
                            place_of(curves[1])));
  }
  std::vector<PointList> lists;
  lists.reserve(curves.size());
  for (const Piece& curve : curves) lists.emplace_back(curve.points.begin(), curve.points.end());
  return lists;
}

}  // namespace mlarm
