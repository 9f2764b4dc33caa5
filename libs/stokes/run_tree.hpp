#pragma once

#include <vector>

#include "stokes/cluster_tree.hpp"

namespace mlarm {

/// The tree of the multipole method. Its leaves are runs of points that follow each other, such as
/// a membrane or a stretch of wall, so that only the leaves need sorting. Cluster k of a level
/// holds clusters 8k to 8k + 7 of the level below, which fill the lanes of a vector.
class RunTree {
 public:
  using Cluster = ClusterTree::Cluster;

  static constexpr std::size_t fan_out = 8;
  static constexpr Index most_leaf_points = 64;

  /// The first `body_points`·`bodies` points form bodies. One of up to `most_leaf_points` is a
  /// leaf. Returns false, and builds nothing, if the other points are too scattered to form runs.
  bool assign(const Eigen::ArrayXcd& points, Index bodies, Index body_points);

  /// Like `assign`, for bodies of any sizes; see `InteractionSum::velocity_among_bodies`.
  bool assign_bodies(const Eigen::ArrayXcd& points, std::span<const Index> starts);

  /// For scattered points in an order that keeps neighbours together, such as `z_order` gives.
  /// Returns false if they are not in such an order.
  bool assign_patches(const Eigen::ArrayXcd& points);

  /// From points that a ClusterTree has sorted, with its leaves.
  void assign(const ClusterTree& sorted);

  /// The leaves, whose `begin` and `end` count in the points, then each coarser level.
  std::vector<std::vector<Cluster>> levels;

 private:
  void add_leaves(const Eigen::ArrayXcd& points, Index begin, Index end);
  void build_levels();
};

}  // namespace mlarm
