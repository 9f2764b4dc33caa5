#include "problem/rigid_gaps.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <tuple>

#include "geometry/measures.hpp"
#include "particle/mechanics.hpp"
#include "support/error.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// A place on the smooth curve through the vertices of a polygon. It counts along them.
struct Foot {
  Foot(const Polygon& polygon, double its_along) : along(its_along) {
    constexpr Index side = 3;  // on an `outline`, these few vertices give nine digits
    using Square = Eigen::Matrix<double, 2 * side + 1, 2 * side + 1>;
    static const Square to_powers = Square(Square::NullaryExpr([](Index row, Index power) {
                                      return std::pow(double(row - side), double(power));
                                    })).inverse();
    const Index size = polygon.size();
    const Index middle = std::lround(along);
    const auto vertex = [&](Index j) { return polygon[(j % size + size) % size]; };
    Eigen::Matrix<Complex, 2 * side + 1, 1> near;
    for (Index j = 0; j < near.size(); ++j) near[j] = vertex(middle + j - side) - vertex(middle);
    near = to_powers * near;
    const double offset = along - double(middle);
    for (Index power = 2 * side; power >= 0; --power) {
      bend = bend * offset + 2.0 * slope;
      slope = slope * offset + point;
      point = point * offset + near[power];
    }
    point += vertex(middle);
  }

  double curvature() const { return cross(slope, bend) / std::pow(magnitude(slope), 3); }

  double along;
  Complex point;
  Complex slope;
  Complex bend;
};

/// The place nearest to `point`, by Newton's method from one close to it.
Foot nearest_to(Complex point, const Polygon& polygon, Foot foot) {
  constexpr int iterations = 3;
  for (int k = 0; k < iterations; ++k) {
    const Complex miss = point - foot.point;
    const double speed = dot(foot.slope, foot.slope);
    const double step = dot(miss, foot.slope) / std::max(speed - dot(miss, foot.bend), speed / 10);
    foot = {polygon, foot.along + std::clamp(step, -1.0, 1.0)};
  }
  return foot;
}

/// Goes from a vertex of `own` to the narrowest place of its gap to `other`.
RigidGap narrowest(const Polygon& own, Index vertex, const Polygon& other, Side fluid) {
  constexpr int most_iterations = 12;
  const double side = fluid == Side::outside ? 1 : -1;
  Index start = 0;
  (other - own[vertex]).abs2().minCoeff(&start);
  Foot foot(own, double(vertex));
  Foot across(other, double(start));
  for (int k = 1;; ++k) {
    across = nearest_to(foot.point, other, across);
    const Complex away = across.slope * Complex{0, -side / magnitude(across.slope)};
    const double width = dot(foot.point - across.point, away);
    const double curving = side * across.curvature();
    const double speed = dot(foot.slope, foot.slope);
    // Between two flat faces the width has no curvature, and any place serves.
    const double rise = std::max(dot(foot.bend, away) + speed * curving / (1 + width * curving),
                                 1e-6 * std::sqrt(speed));
    const double step = std::clamp(-dot(foot.slope, away) / rise, -1.0, 1.0);
    if (std::abs(step) < 1e-7 || k == most_iterations) return {0, {}, foot.point, away, width, 0};
    foot = {own, foot.along + step};
  }
}

/// Keeps those that are closer than the vertices on either side.
std::vector<Approach> closest_of(std::vector<Approach> all, const std::vector<Curve>& curves) {
  const auto key = [](const Approach& a) { return std::tuple(a.membrane, a.other, a.vertex); };
  std::ranges::sort(all, {}, key);
  std::vector<Approach> closest;
  for (const Approach& each : all) {
    const Index vertices = outline_refinement * curves[each.membrane].size();
    const auto is_closer = [&](Index vertex) {
      const std::tuple wanted(each.membrane, each.other, vertex % vertices);
      const auto beside = std::ranges::lower_bound(all, wanted, {}, key);
      return beside != all.end() && key(*beside) == wanted && beside->gap < each.gap;
    };
    if (!is_closer(each.vertex + 1) && !is_closer(each.vertex + vertices - 1))
      closest.push_back(each);
  }
  return closest;
}

}  // namespace

std::vector<RigidGap> RigidScene::gaps(const std::vector<Curve>& shapes, double reach) const {
  if (bodies.empty()) return {};
  const InPhase phase(Phase::contact);
  std::vector<Curve> own;
  double widest = 0;
  for (const std::size_t i : bodies)
    widest = std::max(widest, spacing(own.emplace_back(shapes[i])));
  reach += widest / (2 * outline_refinement);  // the narrowest place may lie between two vertices
  const Images images(lattice, own, reach);
  const std::size_t curves = images.curves.size();
  const auto shift_of = [&](const Approach& each) {
    return images.offsets[each.other] - images.offsets[each.membrane];
  };
  std::vector<Approach> approaches = find_approaches(images.curves, walls, reach);
  std::erase_if(approaches, [&](const Approach& each) {  // a pair is seen from both of its sides
    if (each.membrane >= own.size()) return true;
    return each.other < curves &&
           std::tuple(images.owners[each.other], shift_of(each).real(), shift_of(each).imag()) <
               std::tuple(each.membrane, 0.0, 0.0);
  });
  std::vector<RigidGap> found;
  for (const Approach& each : closest_of(std::move(approaches), images.curves)) {
    const Polygon polygon = outline(images.curves[each.membrane]);
    const Barrier* wall = each.other < curves ? nullptr : &walls[each.other - curves];
    RigidGap gap = wall != nullptr ? narrowest(polygon, each.vertex, wall->polygon, wall->fluid)
                                   : narrowest(polygon, each.vertex,
                                               outline(images.curves[each.other]), Side::outside);
    gap.body = bodies[each.membrane];
    gap.place -= images.offsets[each.membrane];
    if (wall == nullptr) {
      gap.other = bodies[images.owners[each.other]];
      gap.shift = shift_of(each);
    }
    const bool is_known =
        !found.empty() && found.back().body == gap.body && found.back().other == gap.other &&
        magnitude(found.back().place - gap.place) < magnitude(polygon[1] - polygon[0]);
    if (!is_known) found.push_back(gap);
  }
  return found;
}

void RigidScene::hold_apart(std::vector<Curve>& shapes, double width) const {
  constexpr int most_rounds = 50;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<RigidGap> narrow = gaps(shapes, width);
    std::erase_if(narrow, [&](const RigidGap& each) { return each.width >= width / 2; });
    if (narrow.empty()) return;
    for (const RigidGap& each : narrow) {
      const Complex push = each.away * (width - each.width) / 2.0;
      shapes[each.body] += push;
      if (each.other) shapes[*each.other] -= push;
    }
  }
  throw StepFailure("rigid bodies have jammed");
}

std::vector<std::size_t> rigid_places(std::size_t vesicles, const std::vector<Particle>& others) {
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < others.size(); ++k) {
    if (others[k].mechanics->is_rigid()) places.push_back(vesicles + k);
  }
  return places;
}

}  // namespace mlarm
