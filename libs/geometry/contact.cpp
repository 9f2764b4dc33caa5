#include "geometry/contact.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

Distance into_fluid(Distance distance, Side fluid) {
  return fluid == Side::outside ? distance : Distance{-distance.value, -distance.outward};
}

/// The smooth displacement that widens each gap by its `share` of what is missing, deepest first.
VectorField contact_push(std::vector<Approach> approaches, Index points, double gap,
                         std::size_t membrane_count) {
  constexpr double width = 2;  // in point spacings: the bump's spectrum is 3e-9 at Nyquist
  std::stable_sort(approaches.begin(), approaches.end(),
                   [](const Approach& a, const Approach& b) { return a.gap < b.gap; });
  VectorField push = VectorField::Zero(points);
  for (const Approach& approach : approaches) {
    const double place = double(approach.vertex) / outline_refinement;
    const double share = approach.other < membrane_count ? 0.5 : 1;
    const double missing =
        share * (gap - approach.gap) - dot(push[std::lround(place) % points], approach.away);
    if (missing <= 0) continue;
    for (Index j = 0; j < points; ++j) {
      const double apart = std::remainder(double(j) - place, double(points)) / width;
      push[j] += missing * std::exp(-apart * apart / 2) * approach.away;
    }
  }
  return push;
}

}  // namespace

Barrier::Barrier(Curve points, Side fluid_side)
    : curve(std::move(points)), polygon(outline(curve)), fluid(fluid_side) {}

Distance Barrier::clearance(Complex point) const {
  return into_fluid(signed_distance(polygon, point), fluid);
}

std::vector<Approach> find_approaches(const std::vector<Curve>& membranes,
                                      const std::vector<Barrier>& barriers, double gap) {
  const std::size_t count = membranes.size();
  if (count == 0 || count + barriers.size() < 2) return {};
  const Index points = membranes[0].size();
  double widest = 0;
  for (const Curve& membrane : membranes) widest = std::max(widest, spacing(membrane));
  const PointGrid grid(joined(membranes), gap + widest);
  const auto outlines = parallel_map(count, [&](std::size_t i) { return outline(membranes[i]); });

  const auto lists = parallel_map(count + barriers.size(), [&](std::size_t other) {
    const Barrier* barrier = other < count ? nullptr : &barriers[other - count];
    const Curve& curve = barrier != nullptr ? barrier->curve : membranes[other];
    const Polygon& polygon = barrier != nullptr ? barrier->polygon : outlines[other];
    const Side fluid = barrier != nullptr ? barrier->fluid : Side::outside;
    // Any point of a curve is within half a spacing of a node, with some room for its bending.
    const double own = spacing(curve);
    const double reach = gap + 0.55 * (widest + own);
    const Index window = Index(std::ceil(outline_refinement * (0.75 + 0.5 * widest / own)));
    std::vector<Approach> found;
    for (const ClosePoint& close :
         grid.close_to(curve, reach, Index(other) * points, Index(other + 1) * points)) {
      const auto membrane = std::size_t(close.point / points);
      const Polygon& moving = outlines[membrane];
      for (Index offset = -outline_refinement / 2; offset < outline_refinement / 2; ++offset) {
        const Index vertex =
            (close.point % points * outline_refinement + offset + moving.size()) % moving.size();
        const Distance distance = into_fluid(
            signed_distance_near(polygon, moving[vertex], close.node * outline_refinement, window),
            fluid);
        if (distance.value < gap) {
          found.push_back({membrane, vertex, other, distance.value, distance.outward});
        }
      }
    }
    return found;
  });
  std::vector<Approach> all;
  for (const auto& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

std::size_t separate(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                     double gap, const Restore& restore) {
  constexpr int most_passes = 20;
  constexpr double wide_enough = 0.5;  // of `gap`: the next step's push does the rest
  std::set<std::pair<std::size_t, std::size_t>> pairs;
  for (int pass = 0; pass < most_passes; ++pass) {
    std::map<std::size_t, std::vector<Approach>> by_membrane;
    double narrowest = gap;
    for (const Approach& approach : find_approaches(membranes, barriers, gap)) {
      by_membrane[approach.membrane].push_back(approach);
      pairs.insert(std::minmax(approach.membrane, approach.other));
      narrowest = std::min(narrowest, approach.gap);
    }
    if (by_membrane.empty() || (pass > 0 && narrowest > wide_enough * gap)) return pairs.size();
    if (narrowest < -spacing(membranes[0]) / 2) break;  // too deep to tell the way out
    const std::vector<std::pair<std::size_t, std::vector<Approach>>> work(by_membrane.begin(),
                                                                          by_membrane.end());
    parallel_for(work.size(), [&](std::size_t item) {
      const auto& [i, approaches] = work[item];
      membranes[i] = restore(
          i, membranes[i] + contact_push(approaches, membranes[i].size(), gap, membranes.size()));
    });
  }
  throw StepFailure("membranes in contact could not be separated");
}

}  // namespace mlarm
