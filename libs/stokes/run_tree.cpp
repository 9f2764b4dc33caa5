#include "stokes/run_tree.hpp"

#include <algorithm>
#include <bit>

#include "geometry/point_grid.hpp"
#include "stokes/interaction_sum.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

using Cluster = ClusterTree::Cluster;

constexpr Index run_points = 32;

void bound_points(const Eigen::ArrayXcd& points, Cluster& leaf) {
  Complex low = points[leaf.begin];
  Complex high = low;
  for (Index j = leaf.begin; j < leaf.end; ++j) {
    low = lower(low, points[j]);
    high = upper(high, points[j]);
  }
  leaf.center = (low + high) / 2.0;
  double squared = 1e-60;  // expansions are scaled by the radius, even that of a single point
  for (Index j = leaf.begin; j < leaf.end; ++j) {
    squared = std::max(squared, std::norm(points[j] - leaf.center));
  }
  leaf.radius = std::sqrt(squared);
}

std::pair<Complex, Complex> box_of(std::span<const Cluster> clusters) {
  Complex low = clusters[0].center;
  Complex high = low;
  for (const Cluster& cluster : clusters) {
    const Complex corner{cluster.radius, cluster.radius};
    low = lower(low, cluster.center - corner);
    high = upper(high, cluster.center + corner);
  }
  return {low, high};
}

/// Halves the leaves across their longer side, at a power of two, down to single families.
void sort_leaves(std::span<Cluster> leaves) {
  if (leaves.size() <= RunTree::fan_out) return;
  const auto [low, high] = box_of(leaves);
  const bool wide = (high - low).real() > (high - low).imag();
  const std::size_t half = std::bit_floor(leaves.size() - 1);
  std::ranges::nth_element(
      leaves, leaves.begin() + std::ptrdiff_t(half), {},
      [&](const Cluster& c) { return wide ? c.center.real() : c.center.imag(); });
  sort_leaves(leaves.first(half));
  sort_leaves(leaves.subspan(half));
}

}  // namespace

void RunTree::add_leaves(const Eigen::ArrayXcd& points, Index begin, Index end) {
  constexpr double jump = 9;  // a step three times the last one, squared, leads to another curve
  constexpr double straight = 0.7;  // chord over length; halving such a run halves its radius
  while (begin < end) {
    const Index most = std::min(end, begin + run_points);
    Index stop = std::min(most, begin + 2);
    const double step = std::norm(points[stop - 1] - points[begin]);
    while (stop < most && std::norm(points[stop] - points[stop - 1]) <= jump * step &&
           step <= jump * std::norm(points[stop] - points[stop - 1])) {
      ++stop;
    }
    const double length = straight * double(run_points);
    if (std::norm(points[stop - 1] - points[begin]) > length * length * step) {
      levels[0].push_back({begin, std::min(stop, begin + run_points / 2), 0, 0, {}, 0});
      begin = levels[0].back().end;
    }
    if (begin < stop) levels[0].push_back({begin, stop, 0, 0, {}, 0});
    begin = stop;
  }
}

bool RunTree::assign(const Eigen::ArrayXcd& points, Index bodies, Index body_points) {
  return assign_bodies(points, even_starts(bodies * body_points, body_points));
}

bool RunTree::assign_bodies(const Eigen::ArrayXcd& points, std::span<const Index> starts) {
  constexpr Index least_mean_run = 10;
  if (levels.empty()) levels.resize(1);
  levels[0].clear();
  for (std::size_t body = 0; body + 1 < starts.size(); ++body) {
    const Index end = starts[body + 1];
    const Index piece = end - starts[body] <= most_leaf_points ? most_leaf_points : run_points;
    for (Index j = starts[body]; j < end; j += piece) {
      levels[0].push_back({j, std::min(j + piece, end), 0, 0, {}, 0});
    }
  }
  add_leaves(points, starts.back(), points.size());
  if (Index(levels[0].size()) > points.size() / least_mean_run + 1) return false;
  parallel_blocks(levels[0].size(), fan_out, [&](std::size_t first, std::size_t size) {
    for (Cluster& leaf : std::span(levels[0]).subspan(first, size)) bound_points(points, leaf);
  });
  build_levels();
  return true;
}

bool RunTree::assign_patches(const Eigen::ArrayXcd& points) {
  constexpr double widest = 7;  // in the mean distances between neighbours
  constexpr Index least_mean_patch = 12;
  const auto [low, high] = bounding_box(points);
  const double side =
      widest * std::sqrt((high - low).real() * (high - low).imag() / double(points.size()));
  levels.assign(1, {});
  for (Index begin = 0, end = 0; begin < points.size(); begin = end) {
    std::pair box{points[begin], points[begin]};
    for (++end; end < std::min(points.size(), begin + most_leaf_points); ++end) {
      box = {lower(box.first, points[end]), upper(box.second, points[end])};
      if (std::max((box.second - box.first).real(), (box.second - box.first).imag()) > side) break;
    }
    bound_points(points, levels[0].emplace_back(Cluster{begin, end, 0, 0, {}, 0}));
  }
  if (std::ssize(levels[0]) > points.size() / least_mean_patch + 1) return false;
  build_levels();
  return true;
}

void RunTree::assign(const ClusterTree& sorted) {
  levels.assign(1, {});
  std::ranges::copy_if(sorted.clusters, std::back_inserter(levels[0]), &Cluster::is_leaf);
  build_levels();
}

void RunTree::build_levels() {
  constexpr std::size_t most_on_top = 160;  // so few meet each other faster than through parents
  sort_leaves(levels[0]);
  std::size_t depth = 1;
  for (; levels[depth - 1].size() > most_on_top; ++depth) {
    if (levels.size() == depth) levels.emplace_back();
    const std::span<const Cluster> below(levels[depth - 1]);
    levels[depth].assign((below.size() + fan_out - 1) / fan_out, {});
    for (std::size_t k = 0; k < levels[depth].size(); ++k) {
      const auto family = below.subspan(k * fan_out, std::min(fan_out, below.size() - k * fan_out));
      const auto [low, high] = box_of(family);
      Cluster& parent = levels[depth][k];
      parent.center = (low + high) / 2.0;
      for (const Cluster& child : family) {
        parent.radius =
            std::max(parent.radius, magnitude(child.center - parent.center) + child.radius);
      }
    }
  }
  levels.resize(depth);
}

}  // namespace mlarm
