#include "stokes/cluster_tree.hpp"

#include <algorithm>

#include "support/parallel.hpp"

namespace mlarm {
namespace {

using Tagged = std::pair<Complex, Index>;

/// Sets the cluster's circle, and parts its points at `middle` unless that is its end.
void bound_and_part(ClusterTree::Cluster& cluster, Index middle, std::vector<Tagged>& points) {
  const auto begin = points.begin() + cluster.begin;
  const auto end = points.begin() + cluster.end;
  Complex low = begin->first;
  Complex high = low;
  for (auto point = begin; point != end; ++point) {
    const Complex z = point->first;
    low = {std::min(low.real(), z.real()), std::min(low.imag(), z.imag())};
    high = {std::max(high.real(), z.real()), std::max(high.imag(), z.imag())};
  }
  cluster.center = (low + high) / 2.0;
  double squared = 1e-60;  // expansions are scaled by the radius, even that of a single point
  for (auto point = begin; point != end; ++point) {
    squared = std::max(squared, dot(point->first - cluster.center, point->first - cluster.center));
  }
  cluster.radius = std::sqrt(squared);
  const bool wide = (high - low).real() > (high - low).imag();
  std::nth_element(begin, points.begin() + middle, end, [wide](const Tagged& a, const Tagged& b) {
    return wide ? a.first.real() < b.first.real() : a.first.imag() < b.first.imag();
  });
}

}  // namespace

ClusterTree::ClusterTree(const Eigen::ArrayXcd& points, Index leaf_points)
    : clusters{{0, points.size(), 0, 0, {}, 0}}, levels{0} {
  std::vector<Tagged> tagged(points.size());
  for (Index j = 0; j < points.size(); ++j) tagged[j] = {points[j], j};
  while (levels.back() < clusters.size()) {
    const std::size_t first = levels.back();
    levels.push_back(clusters.size());
    for (std::size_t k = first; k < levels.back(); ++k) {
      const Cluster whole = clusters[k];
      const Index leaves = (whole.end - whole.begin + leaf_points - 1) / leaf_points;
      if (leaves < 2) continue;
      const Index middle = whole.begin + leaves / 2 * leaf_points;
      clusters[k].children = clusters.size();
      clusters.push_back({whole.begin, middle, k, 0, {}, 0});
      clusters.push_back({middle, whole.end, k, 0, {}, 0});
    }
    parallel_for(levels.back() - first, [&](std::size_t k) {
      Cluster& cluster = clusters[first + k];
      bound_and_part(cluster, cluster.is_leaf() ? cluster.end : clusters[cluster.children].end,
                     tagged);
    });
  }
  for (const Tagged& point : tagged) {
    sorted.push_back(point.first);
    order.push_back(point.second);
  }
}

}  // namespace mlarm
