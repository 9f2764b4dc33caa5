#pragma once

#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

/// Points halved again and again across their longer side. It adapts to any distribution, such as
/// points on a few thin walls.
struct ClusterTree {
  struct Cluster {
    Index begin = 0;  ///< into `order`
    Index end = 0;
    std::size_t parent = 0;
    std::size_t children = 0;  ///< the first of two; 0 for a leaf
    Complex center;
    double radius = 0;  ///< of a circle around its points; never zero

    bool is_leaf() const { return children == 0; }
  };

  /// Every leaf but one has exactly `leaf_points` points, which fills the vectors of the kernels.
  ClusterTree(const Eigen::ArrayXcd& points, Index leaf_points);

  std::vector<Cluster> clusters;    ///< level by level, the root first
  std::vector<std::size_t> levels;  ///< where each level starts, and where the last ends
  std::vector<Index> order;         ///< the original index of each sorted point
  std::vector<Complex> sorted;
};

}  // namespace mlarm
