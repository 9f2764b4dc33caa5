#pragma once

// Internal: this header may change in any release.

#include <map>

#include "space/stokes/pair_sums.hpp"

namespace mlarm::space {

/// The flow that groups of point sources make at each other's points, in unbounded fluid or above a
/// wall, in a time that grows about as their number.
///
/// The groups are sorted into a tree of boxes. Between boxes that are far apart, the kernel is
/// interpolated at Chebyshev's points on both sides (Wang, Krasny and Tlupova 2020; Wilson, Vaughn
/// and Krasny 2021). That works for any kernel, and leaves all the work to direct sums.
class TreeSum {
 public:
  struct Group {
    Range points;
    double margin = 0;  ///< within which its plain sum is not good enough
  };

  /// `sums` has no jobs yet. The `error` is relative to the size of the terms.
  TreeSum(const Points& points, const std::vector<Group>& groups, double error, PairSums sums);

  /// The groups that the flow of this one is not summed at. It is among them itself.
  const std::vector<std::size_t>& left_out(std::size_t source) const { return left_out_[source]; }

  Points velocity(const PointSources& sources) const;

 private:
  /// Its first children are groups, and a group's node has its number.
  struct Node {
    Eigen::AlignedBox3d box;
    double margin = 0;
    Range points = {};   ///< of a group
    Range proxies = {};  ///< if they are fewer than its parts
    std::vector<std::size_t> children = {};
    std::vector<Range> parts = {};  ///< what stands for its children, or its points
    Index height = 0;

    std::vector<Range> stand_ins() const {
      return proxies.count > 0 ? std::vector{proxies} : parts;
    }
  };

  std::size_t build(std::span<std::size_t> groups);
  void add_proxies(Node& node);
  void pair_up(std::size_t target, std::size_t source, std::map<Index, PairSums::Job>& jobs);
  template <typename Use>
  void for_each_weight(const Node& node, const Use& use) const;

  Eigen::ArrayXd knots_, knot_weights_;  ///< on [−1, 1]
  Points points_;                        ///< and after them the proxies
  Index rows_;
  std::vector<Node> nodes_;
  std::vector<std::vector<std::size_t>> levels_;  ///< the nodes with proxies, by their height
  std::vector<std::vector<std::size_t>> left_out_;
  PairSums sums_;
};

}  // namespace mlarm::space
