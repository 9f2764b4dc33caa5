#include "geometry/polygon.hpp"

#include <algorithm>
#include <limits>

#include "geometry/fourier.hpp"

namespace mlarm {
namespace {

Distance distance_to_edges(const Polygon& polygon, Complex point, Index first, Index count) {
  const Index n = polygon.size();
  const auto next = [n](Index j) { return j + 1 == n ? 0 : j + 1; };
  double least = std::numeric_limits<double>::infinity();
  Complex offset;
  Complex edge = 1;
  for (Index j = first, left = count; left > 0; --left, j = next(j)) {
    const Complex along = polygon[next(j)] - polygon[j];
    const Complex from_start = point - polygon[j];
    const Complex away =
        from_start - along * std::clamp(dot(from_start, along) / dot(along, along), 0.0, 1.0);
    if (dot(away, away) < least) {
      least = dot(away, away);
      offset = away;
      edge = along;
    }
  }
  const double value = std::copysign(std::sqrt(least), cross(offset, edge));
  return {value, value == 0 ? -imaginary_unit * edge / magnitude(edge) : offset / value};
}

/// Adds a number to a sum that is kept exactly, as parts of rising size whose bits do not overlap.
void add_exactly(std::vector<double>& parts, double value) {
  for (double& part : parts) {
    const double sum = value + part;
    const double taken = sum - value;
    part = (value - (sum - taken)) + (part - taken);
    value = sum;
  }
  parts.push_back(value);
}

/// Whether c is to the left of the line from a to b. Where rounding could change the answer, it is
/// worked out exactly (Shewchuk 1997).
bool is_left(Complex a, Complex b, Complex c) {
  const double left = (b - a).real() * (c - a).imag();
  const double right = (b - a).imag() * (c - a).real();
  constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
  if (std::abs(left - right) > rounding * (std::abs(left) + std::abs(right))) return left > right;
  std::vector<double> parts;
  for (const auto& [from, to] : {std::pair(a, b), {b, c}, {c, a}}) {
    for (const auto& [x, y] : {std::pair(from.real(), to.imag()), {-from.imag(), to.real()}}) {
      const volatile double product = x * y;  // it must not be fused with the sum
      add_exactly(parts, product);
      add_exactly(parts, std::fma(x, y, -product));
    }
  }
  std::erase(parts, 0.0);
  return !parts.empty() && parts.back() > 0;
}

bool edges_cross(Complex a, Complex b, Complex c, Complex d) {
  return is_left(a, b, c) != is_left(a, b, d) && is_left(c, d, a) != is_left(c, d, b);
}

double directed_distance(const Polygon& from, const Polygon& to) {
  double greatest = 0;
  for (const Complex point : from) {
    greatest = std::max(greatest, std::abs(signed_distance(to, point).value));
  }
  return greatest;
}

}  // namespace

VectorField edges_of(const Polygon& polygon) {
  return VectorField::NullaryExpr(
      polygon.size(), [&](Index j) { return polygon[(j + 1) % polygon.size()] - polygon[j]; });
}

Polygon spaced_as(const Polygon& polygon, const ScalarField& lengths, Index points) {
  const VectorField edges = edges_of(polygon);
  const double step = lengths.sum() / double(points);
  Polygon result(points);
  Index edge = 0;
  double along = 0;
  for (Index j = 0; j < points; ++j, along += step) {
    while (along >= lengths[edge] && edge + 1 < edges.size()) along -= lengths[edge++];
    result[j] = polygon[edge] + edges[edge] * (along / lengths[edge]);
  }
  return result;
}

Polygon evenly_spaced(const Polygon& polygon, Index points) {
  return spaced_as(polygon, magnitude(edges_of(polygon)), points);
}

double signed_polygon_area(std::span<const Complex> vertices) {
  double twice = 0;
  for (std::size_t j = 2; j < vertices.size(); ++j)
    twice += cross(vertices[j - 1] - vertices[0], vertices[j] - vertices[0]);
  return twice / 2;
}

Polygon outline(const Curve& curve) { return resample(curve, outline_refinement * curve.size()); }

Distance signed_distance(const Polygon& polygon, Complex point) {
  return distance_to_edges(polygon, point, 0, polygon.size());
}

Distance signed_distance_within(const Polygon& polygon, Complex point, double longest_edge) {
  const Index reach = std::max<Index>(4, Index(std::sqrt(double(polygon.size())) / 4));
  double nearest = std::numeric_limits<double>::infinity();
  for (Index j = 0; j < polygon.size(); j += 2 * reach)
    nearest = std::min(nearest, std::norm(polygon[j] - point));
  const double farthest = std::pow(std::sqrt(nearest) + double(reach) * longest_edge, 2);
  Distance best{std::numeric_limits<double>::infinity(), 1};
  for (Index j = 0; j < polygon.size(); j += 2 * reach) {
    if (std::norm(polygon[j] - point) > farthest) continue;
    const Distance found = signed_distance_near(polygon, point, j, reach);
    if (!(std::abs(found.value) >= std::abs(best.value))) best = found;
  }
  return best;
}

Distance signed_distance_near(const Polygon& polygon, Complex point, Index vertex, Index reach) {
  const Index n = polygon.size();
  return distance_to_edges(polygon, point, ((vertex - reach) % n + n) % n, std::min(2 * reach, n));
}

std::array<Distance, pack_size> signed_distances_near(const Polygon& polygon,
                                                      const std::array<Complex, pack_size>& points,
                                                      Index vertex, Index reach) {
  std::array<Distance, pack_size> distances;
  vectorised([&] {
    const Index n = polygon.size();
    Complex4 z{0, 0};
    for (int lane = 0; lane < pack_size; ++lane) z.set(lane, points[lane]);
    Real4 least = std::numeric_limits<double>::infinity();
    Complex4 offset{0, 0};
    Complex4 edge{1, 0};
    Index j = vertex - std::min(reach, n / 2);
    if (j < 0) j += n;
    for (Index left = std::min(2 * reach, n); left > 0; --left) {
      const Complex4 start = Complex4::all(polygon[j]);
      j = j + 1 == n ? 0 : j + 1;
      const Complex4 along = Complex4::all(polygon[j]) - start;
      const Real4 share = min(max(dot(z - start, along) / dot(along, along), 0), 1);
      const Complex4 away = z - start - along * share;
      const Real4::Mask nearer = dot(away, away) < least;
      least = min(dot(away, away), least);
      offset = select(nearer, away, offset);
      edge = select(nearer, along, edge);
    }
    const Real4 value = select(cross(offset, edge) < 0, -sqrt(least), sqrt(least));
    const Complex4 outward =
        select(least > 0, offset * (1 / value), times_i(edge) * (-1 / magnitude(edge)));
    for (int lane = 0; lane < pack_size; ++lane) distances[lane] = {value[lane], outward[lane]};
  });
  return distances;
}

int first_self_crossing(PackView polygons) {
  // If two edges cross, one end of each is nearer to an end of the other than the longer is long.
  const auto n = Index(polygons.size());
  std::array<bool, pack_size> suspect{};
  vectorised([&] {
    const auto squared = [&](Index i, Index j) {
      return dot(polygons[i] - polygons[j], polygons[i] - polygons[j]);
    };
    Real4 longest = squared(0, n - 1);
    for (Index j = 1; j < n; ++j) longest = max(longest, squared(j, j - 1));
    Real4::Mask close;
    for (Index i = 0; i + 2 < n; ++i) {
      for (Index j = i + 2; j < (i == 0 ? n - 1 : n); ++j)
        close = close | (squared(i, j) < longest);
    }
    for (int lane = 0; lane < pack_size; ++lane) suspect[lane] = close[lane];
  });
  for (int lane = 0; lane < pack_size; ++lane) {
    if (!suspect[lane]) continue;
    Polygon polygon(n);
    for (Index j = 0; j < n; ++j) polygon[j] = polygons[j][lane];
    if (crosses_itself(polygon)) return lane;
  }
  return -1;
}

bool crosses_itself(const Polygon& polygon) { return find_crossing(polygon).has_value(); }

std::optional<std::pair<Index, Index>> find_crossing(const Polygon& polygon) {
  const Index n = polygon.size();
  double longest = std::norm(polygon[0] - polygon[n - 1]);
  for (Index j = 1; j < n; ++j) longest = std::max(longest, std::norm(polygon[j] - polygon[j - 1]));
  const double per_edge = 1 / std::sqrt(longest);
  for (Index i = 0; i + 2 < n; ++i) {
    const Index end = i == 0 ? n - 1 : n;
    for (Index j = i + 2; j < end;) {
      // Edges that start more than two edge lengths apart cannot meet, nor can the next few.
      const double lengths_apart = magnitude(polygon[j] - polygon[i]) * per_edge;
      if (!(lengths_apart > 2) &&
          edges_cross(polygon[i], polygon[i + 1], polygon[j], polygon[(j + 1) % n])) {
        return std::pair(i, j);
      }
      j += lengths_apart > 3 ? Index(std::min(lengths_apart, double(n))) - 1 : 1;
    }
  }
  return {};
}

double hausdorff_distance(const Polygon& a, const Polygon& b) {
  return std::max(directed_distance(a, b), directed_distance(b, a));
}

Complex deep_point(const Polygon& polygon) {
  constexpr Index chords = 16;
  Complex best = polygon.mean();
  double lowest = signed_distance(polygon, best).value;
  for (Index i = 0; i < chords; ++i) {
    for (Index j = 0; j < i; ++j) {
      const Complex middle =
          (polygon[i * polygon.size() / chords] + polygon[j * polygon.size() / chords]) / 2.0;
      const double level = signed_distance(polygon, middle).value;
      if (level < lowest - 0.01 * std::abs(lowest)) {  // ties go to the centre
        lowest = level;
        best = middle;
      }
    }
  }
  return best;
}

}  // namespace mlarm
