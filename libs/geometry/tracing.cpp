#include "geometry/tracing.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "geometry/fourier.hpp"
#include "geometry/rounding.hpp"
#include "geometry/shapes.hpp"

namespace mlarm {
namespace {

/// Rounding to a finer grid than this share of the usual step hardly lengthens an outline.
constexpr double finest_grid = 0.1;

double median_step(const Polygon& points) {
  ScalarField steps = magnitude(edges_of(points));
  std::nth_element(steps.begin(), steps.begin() + steps.size() / 2, steps.end());
  return steps[steps.size() / 2];
}

/// The pitch of a grid that holds these rising values, near `guess`. They may have been rounded
/// when they were printed, which is told from chance only if there are many.
std::optional<double> fitted_pitch(const std::vector<double>& values, double guess) {
  const double tolerance = values.size() < 20 ? 0.06 : 0.2;
  const auto count = Index(values.size());
  const auto value = ScalarField::Map(values.data(), count);
  const ScalarField gaps = value.tail(count - 1) - value.head(count - 1);
  const ScalarField is_short = (gaps < 1.45 * gaps.minCoeff()).cast<double>();
  guess *= (gaps * is_short).sum() / is_short.sum() / gaps.minCoeff();
  ScalarField line = ScalarField::Zero(count);
  for (Index j = 1; j < count; ++j) line[j] = line[j - 1] + std::round(gaps[j - 1] / guess);
  line -= line.mean();
  const double pitch = (line * value).sum() / line.square().sum();
  const double miss = (value - value.mean() - pitch * line).abs().maxCoeff();
  return miss < tolerance * pitch ? std::optional(pitch) : std::nullopt;
}

std::optional<double> grid_pitch(ScalarField coordinates, double step, std::size_t fewest_lines) {
  std::sort(coordinates.begin(), coordinates.end());
  std::vector<double> values{coordinates[0]};
  double least_gap = std::numeric_limits<double>::infinity();
  for (const double value : coordinates) {
    if (value - values.back() < 0.3 * finest_grid * step) continue;
    least_gap = std::min(least_gap, value - values.back());
    values.push_back(value);
  }
  if (values.size() < fewest_lines) return {};
  for (int lines = 1; lines <= 3 && least_gap / lines >= finest_grid * step; ++lines) {
    if (const auto pitch = fitted_pitch(values, least_gap / lines)) return pitch;
  }
  return {};
}

std::optional<double> upright_pixel_size(const Polygon& points, double step) {
  // A few lines may fit by chance, which counts for more against points that look smooth.
  const std::size_t fewest_lines = is_resolved(points) ? 8 : 4;
  const auto width = grid_pitch(points.real(), step, fewest_lines);
  const auto height = grid_pitch(points.imag(), step, fewest_lines);
  if (!width || !height || *width > 3 * *height || *height > 3 * *width) return {};
  // Marching squares joins the middles of the pixels' sides. Those lie on a grid of half a pixel,
  // but only on the squares of one colour of its chessboard.
  const VectorField edges = edges_of(points);
  const ScalarField moves = (edges.real() / *width).round() + (edges.imag() / *height).round();
  const bool halves = (moves - 2 * (moves / 2).round() == 0).all();
  return (halves ? 2 : 1) * std::max(*width, *height);
}

/// The angle of the grid, if there is one, up to a multiple of 45°. The least changes from one edge
/// to the next are along its lines or its diagonals, so their eighth powers all point one way.
double grid_slant(const VectorField& edges) {
  const VectorField changes = edges_of(edges);
  const ScalarField size = magnitude(changes);
  const double least = (size > 0.5 * finest_grid).select(size, size.maxCoeff()).minCoeff();
  const VectorField eighth = changes.square().square().square();
  return std::arg((size < 1.5 * least).select(eighth, 0).sum()) / 8;
}

/// One pass from the first point on. It misses a spur that the first point lies on.
std::vector<Complex> cut_spurs(const std::vector<Complex>& points, double largest_loop) {
  std::vector<Complex> kept;
  std::map<std::pair<double, double>, std::size_t> places;
  const auto keep_only = [&](std::size_t count) {
    for (; kept.size() > count; kept.pop_back())
      places.erase({kept.back().real(), kept.back().imag()});
  };
  const auto turns_back = [&](Complex next) {
    const Complex turn = (next - kept.back()) * std::conj(kept.back() - kept[kept.size() - 2]);
    return std::abs(turn.imag()) < -0.02 * turn.real();
  };
  for (const Complex point : points) {
    while (kept.size() >= 2 && turns_back(point)) keep_only(kept.size() - 1);
    const auto earlier = places.find({point.real(), point.imag()});
    if (earlier != places.end() &&
        std::abs(signed_polygon_area(std::span(kept).subspan(earlier->second))) < largest_loop) {
      keep_only(earlier->second);
    }
    places[{point.real(), point.imag()}] = kept.size();
    kept.push_back(point);
  }
  return kept;
}

/// How often three turns in a row go to opposite sides by turns, within `reach` along the outline.
Index count_zigzags(const Polygon& points, double reach) {
  const VectorField edges = edges_of(points);
  std::vector<std::pair<double, bool>> turns;  // the place along the outline, and whether left
  double along = 0;
  for (Index j = 0; j + 1 < edges.size(); ++j) {
    along += magnitude(edges[j]);
    const double angle = std::arg(edges[j + 1] * std::conj(edges[j]));
    if (std::abs(angle) > 10 * degree) turns.emplace_back(along, angle > 0);
  }
  Index count = 0;
  for (std::size_t k = 2; k < turns.size(); ++k) {
    count +=
        Index(turns[k].second != turns[k - 1].second && turns[k].second == turns[k - 2].second &&
              turns[k].first - turns[k - 2].first < reach);
  }
  return count;
}

}  // namespace

std::optional<double> pixel_size(const Polygon& points) {
  constexpr Index fewest_points = 8;
  constexpr Index fewest_far_apart = 16;  // fewer are more likely to have been typed by hand
  if (points.size() < fewest_points) return {};
  const double step = median_step(points);
  const VectorField edges = edges_of(points) / step;
  const double slant = grid_slant(edges);
  for (const double angle : {0.0, slant, slant + pi / 4}) {
    const auto size = upright_pixel_size((points - points[0]) * std::polar(1.0, -angle), step);
    if (!size) continue;
    const bool adjacent = magnitude(edges).maxCoeff() * step < 1.5 * *size;
    return adjacent || points.size() >= fewest_far_apart ? size : std::nullopt;
  }
  return {};
}

bool has_stairs(const Polygon& points, double pixel) {
  constexpr Index many_stairs = 12;
  const Index stairs = count_zigzags(points, 20 * pixel);
  if (stairs >= many_stairs) return true;
  // A small post has few stairs, but its tracer has listed nearly every pixel, also along the
  // diagonals.
  const VectorField edges = edges_of(points) / pixel;
  const Index slanted = ((edges / edges[0]).square().square().real() < 0).count();  // by 45°
  return points.size() >= 24 && magnitude(edges).maxCoeff() < 2.5 &&
         (stairs >= 4 || std::min(slanted, edges.size() - slanted) >= 4);
}

bool zigzags(const Polygon& points) {
  return !is_resolved(points) &&
         10 * count_zigzags(points, std::numeric_limits<double>::infinity()) > points.size();
}

Polygon without_spurs(const Polygon& points) {
  const double largest_loop = 0.05 * std::abs(signed_polygon_area(span_of(points)));
  std::vector<Complex> kept(points.begin(), points.end());
  for (int pass = 0; pass < 2; ++pass) {
    kept = cut_spurs(kept, largest_loop);
    std::rotate(kept.begin(), kept.begin() + (std::ssize(kept) + pass) / 2, kept.end());
  }
  return Polygon::Map(kept.data(), std::ssize(kept));
}

Smoothed smoothed(const Polygon& points, double wavelength) {
  constexpr double fewest_waves = 3.5;  // an ellipse needs its third harmonic
  constexpr int passes = 3;
  const double waves = polygon_length(points) / wavelength;
  const auto count = Index(std::bit_ceil(std::size_t(std::clamp(64 * waves, 1024.0, 65536.0))));
  Polygon rough = evenly_spaced(points, count);
  Smoothed result{rough, wavelength, 0};
  for (int pass = 0; pass < passes; ++pass) {
    // Stairs take more of the outline's length than straight stretches, so each pass measures
    // the waves along the smooth curve of the last.
    if (pass > 0) rough = spaced_as(rough, magnitude(edges_of(result.curve)), count);
    const double half_kept = std::max(fewest_waves, polygon_length(result.curve) / wavelength);
    const ScalarField kept = (-std::numbers::ln2 * (harmonics(count) / half_kept).pow(6)).exp();
    result.curve = to_values(to_spectrum(rough) * kept);
  }
  const VectorField slope = derivative(result.curve);
  result.rms_shift =
      std::sqrt((cross(slope, rough - result.curve) / magnitude(slope)).square().mean());
  return result;
}

Smoothed smoothed_cell(const Polygon& points, double pixel) {
  // In pixels. A larger cell has longer stairs, and needs a longer wave. This law gave the least
  // error of reduced area for several shapes, traced in four ways, with perimeters of 35 to 900.
  const auto wavelength_for = [](double length) { return 0.55 * std::pow(length, 0.65); };
  constexpr double shortest_wave = 5;
  constexpr double most_shift = 0.42;  // tracing errs by 0.2 to 0.35; more is the cell's own shape
  // Points that are several pixels apart are samples of the curve, and their chords are not.
  const double step = median_step(points);
  const bool sampled = step > 2.5 * pixel && magnitude(edges_of(points)).maxCoeff() < 2.5 * step;
  const Polygon outline = sampled ? curve_through(points, 512) : points;
  const double length = polygon_length(smoothed(outline, shortest_wave * pixel).curve) / pixel;
  double wave = std::max({shortest_wave, wavelength_for(length), sampled ? 3 * step / pixel : 0});
  for (;; wave *= 0.85) {
    Smoothed result = smoothed(outline, wave * pixel);
    if (wave <= shortest_wave ||
        (result.rms_shift < most_shift * pixel && !crosses_itself(result.curve))) {
      return result;
    }
  }
}

}  // namespace mlarm
