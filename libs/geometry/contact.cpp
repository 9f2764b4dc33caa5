#include "geometry/contact.hpp"

#include <algorithm>
#include <tuple>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

Distance into_fluid(Distance distance, Side fluid) {
  return fluid == Side::outside ? distance : Distance{-distance.value, -distance.outward};
}

/// Adds the smooth displacement that widens each gap by its share of what is missing. The deepest
/// approaches come first.
void push_away(Curve& membrane, std::span<const Approach> approaches, double gap,
               std::size_t membrane_count) {
  constexpr double width = 2;  // in point spacings: the bump's spectrum is 3e-9 at Nyquist
  const Index points = membrane.size();
  const Scratch<Complex> push(points);
  std::ranges::fill(push, 0);
  for (const Approach& approach : approaches) {
    const double place = double(approach.vertex) / outline_refinement;
    const double share = approach.other < membrane_count ? 0.5 : 1;
    const double missing =
        share * (gap - approach.gap) - dot(push[std::lround(place) % points], approach.away);
    if (missing <= 0) continue;
    for (Index j = 0; j < points; ++j) {
      const double along = std::abs(double(j) - place);
      const double apart = std::min(along, double(points) - along) / width;
      push[j] += missing * std::exp(-apart * apart / 2) * approach.away;
    }
  }
  membrane += VectorField::Map(push.data(), points);
}

class ApproachSearch {
 public:
  /// Takes in a membrane that is new or has moved.
  void outline_of(std::size_t i, const Curve& membrane) {
    outlines_[i].resize(outline_refinement * membrane.size());
    interpolate(span_of(membrane), span_of(outlines_[i]), {});
    spacings_[i] = spacing(membrane);
    moved_[i] = 1;
  }

  void outline_all(const std::vector<Curve>& membranes) {
    outlines_.resize(membranes.size());
    spacings_.resize(membranes.size());
    moved_.resize(membranes.size());
    parallel_for(membranes.size(), [&](std::size_t i) { outline_of(i, membranes[i]); });
  }

  /// Leaves out the pairs of which neither has moved since the last call. The result lasts until
  /// the next.
  std::vector<Approach>& find(const std::vector<Curve>& membranes,
                              const std::vector<Barrier>& barriers, double gap) {
    const std::size_t count = membranes.size();
    widest_ = std::ranges::max(spacings_);
    join(membranes, nodes_);
    starts_.assign(1, 0);
    for (const Curve& membrane : membranes) starts_.push_back(starts_.back() + membrane.size());
    starts_.resize(count + barriers.size() + 1, nodes_.size());
    grid_.assign(nodes_, 2 * widest_);
    lists_.resize(count + barriers.size());
    parallel_for(lists_.size(), [&](std::size_t task) {
      const std::size_t other = lists_.size() - 1 - task;  // the long barriers first
      if (other < count)
        return find_near(other, membranes[other], outlines_[other], Side::outside, spacings_[other],
                         gap);
      const Barrier& barrier = barriers[other - count];
      find_near(other, barrier.curve, barrier.polygon, barrier.fluid, barrier.point_spacing, gap);
    });
    std::ranges::fill(moved_, 0);
    all_.clear();
    for (const auto& list : lists_) all_.insert(all_.end(), list.begin(), list.end());
    return all_;
  }

 private:
  /// `own` is the spacing of the curve's points.
  void find_near(std::size_t other, const Curve& curve, const Polygon& polygon, Side fluid,
                 double own, double gap) {
    static_assert(outline_refinement == pack_size);
    const bool moved = other < moved_.size() && moved_[other] != 0;
    const Index window = Index(std::ceil(outline_refinement * (0.75 + 0.5 * widest_ / own)));
    auto& candidates = thread_workspace<std::vector<ClosePoint>>();
    // A vertex is within half a spacing of its node, and so is the nearest point of the other
    // curve, at a right angle. The rest is room for their bending.
    const double reach = magnitude(Complex{gap + 0.55 * widest_, 0.7 * own});
    grid_.find_close(curve, reach, starts_[other], starts_[other + 1], candidates);
    lists_[other].clear();
    lists_[other].reserve(outlines_[0].size() / outline_refinement);
    for (const ClosePoint& close : candidates) {
      const auto membrane =
          std::size_t(std::ranges::upper_bound(starts_, close.point) - starts_.begin() - 1);
      if (!moved && moved_[membrane] == 0) continue;
      const Polygon& moving = outlines_[membrane];
      const Index first =
          (close.point - starts_[membrane]) * outline_refinement - outline_refinement / 2;
      const auto vertex = [&](int lane) {
        return first + lane + (first + lane < 0 ? moving.size() : 0);
      };
      const auto distances = signed_distances_near(
          polygon, {moving[vertex(0)], moving[vertex(1)], moving[vertex(2)], moving[vertex(3)]},
          close.node * outline_refinement, window);
      for (int lane = 0; lane < pack_size; ++lane) {
        const Distance distance = into_fluid(distances[lane], fluid);
        if (distance.value >= gap) continue;
        lists_[other].push_back({membrane, vertex(lane), other, distance.value, distance.outward});
      }
    }
  }

  std::vector<Polygon> outlines_;
  std::vector<double> spacings_;
  std::vector<char> moved_;
  double widest_ = 0;
  Eigen::ArrayXcd nodes_;
  std::vector<Index> starts_;  ///< of each curve among the nodes; a barrier has none there
  PointGrid grid_;
  std::vector<std::vector<Approach>> lists_;  ///< by the other curve
  std::vector<Approach> all_;
};

struct Separation {
  ApproachSearch search;
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  std::vector<std::size_t> pushed;

  std::size_t distinct_pairs() {
    std::ranges::sort(pairs);
    return std::size_t(std::unique(pairs.begin(), pairs.end()) - pairs.begin());
  }

  void push(std::vector<Curve>& membranes, std::vector<Approach>& approaches, double gap) {
    std::ranges::sort(approaches, {}, [](const Approach& a) {
      return std::tuple(a.membrane, a.gap, a.other, a.vertex);
    });
    pushed.clear();
    for (const Approach& approach : approaches) {
      if (pushed.empty() || pushed.back() != approach.membrane) pushed.push_back(approach.membrane);
    }
    parallel_for(pushed.size(), [&](std::size_t k) {
      const auto begin = std::ranges::lower_bound(approaches, pushed[k], {}, &Approach::membrane);
      const auto end = std::ranges::upper_bound(approaches, pushed[k], {}, &Approach::membrane);
      push_away(membranes[pushed[k]], {begin, end}, gap, membranes.size());
    });
  }
};

/// Without `is_soft`, all membranes are.
std::size_t separate_pairs(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                           double gap, const std::vector<bool>& is_soft,
                           const RestoreInPlace& restore) {
  constexpr int most_passes = 20;
  constexpr double wide_enough = 0.5;  // of `gap`: the next step's push does the rest
  if (membranes.empty() || membranes.size() + barriers.size() < 2) return 0;
  const InPhase phase(Phase::contact);
  auto& work = thread_workspace<Separation>();
  work.pairs.clear();
  work.search.outline_all(membranes);
  for (int pass = 0; pass < most_passes; ++pass) {
    std::vector<Approach>& approaches = work.search.find(membranes, barriers, gap);
    std::erase_if(approaches, [&](const Approach& each) {
      return !is_soft.empty() && !is_soft[each.membrane] &&
             !(each.other < membranes.size() && is_soft[each.other]);
    });
    double narrowest = gap;
    for (const Approach& approach : approaches) {
      work.pairs.emplace_back(std::minmax(approach.membrane, approach.other));
      narrowest = std::min(narrowest, approach.gap);
    }
    if (approaches.empty() || (pass > 0 && narrowest > wide_enough * gap)) {
      return work.distinct_pairs();
    }
    if (narrowest < -spacing(membranes[0]) / 2) break;  // too deep to tell the way out
    work.push(membranes, approaches, gap);
    parallel_blocks(work.pushed.size(), pack_size, [&](std::size_t first, std::size_t size) {
      Members members(first, size);
      for (std::size_t& i : members.index) i = work.pushed[i];
      restore(members);
      for (const std::size_t i : members.list()) {
        work.search.outline_of(i, membranes[i]);
      }
    });
  }
  throw StepFailure("membranes in contact could not be separated");
}

}  // namespace

Barrier::Barrier(Curve points, Side fluid_side)
    : Barrier({}, spacing(points), outline(points), fluid_side) {
  curve = std::move(points);
}

Barrier::Barrier(Curve points, double spacing_of_points, Polygon closed, Side fluid_side)
    : curve(std::move(points)),
      polygon(std::move(closed)),
      fluid(fluid_side),
      point_spacing(spacing_of_points),
      box(bounding_box(polygon)),
      longest_edge(spacing(polygon)) {}

Distance Barrier::clearance(Complex point) const {
  return into_fluid(signed_distance_within(polygon, point, longest_edge), fluid);
}

bool Barrier::is_clear(Complex point, double gap) const {
  return (fluid == Side::outside && box_gap(box, {point, point}) > std::max(gap, 0.0)) ||
         clearance(point).value > gap;
}

std::vector<Approach> find_approaches(const std::vector<Curve>& membranes,
                                      const std::vector<Barrier>& barriers, double gap) {
  if (membranes.empty()) return {};
  ApproachSearch search;
  search.outline_all(membranes);
  return search.find(membranes, barriers, gap);
}

std::size_t separate_in_place(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                              double gap, const RestoreInPlace& restore) {
  return separate_pairs(membranes, barriers, gap, {}, restore);
}

std::size_t separate(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                     double gap, const Restore& restore) {
  return separate_soft(membranes, barriers, gap, {}, restore);
}

std::size_t separate_soft(std::vector<Curve>& membranes, const std::vector<Barrier>& barriers,
                          double gap, const std::vector<bool>& is_soft, const Restore& restore) {
  return separate_pairs(membranes, barriers, gap, is_soft, [&](const Members& members) {
    for (const std::size_t i : members.list()) {
      membranes[i] = restore(i, membranes[i]);
    }
  });
}

}  // namespace mlarm
