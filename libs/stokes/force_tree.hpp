#pragma once

// Internal: this header may change in any release.

#include <optional>

#include "stokes/curve_sum.hpp"
#include "stokes/domain.hpp"
#include "stokes/multipole_sum.hpp"

namespace mlarm {

/// The flow of `add_point_forces`, at a cost that is linear in the forces and the targets.
///
/// A force at one place has the flow of the same force at another, plus that of a line of dipoles
/// between the two. So every force is passed along the links of a tree to its root, where their sum
/// acts. The fast sums take the dipoles, by Gauss's rule on short pieces of each link. Close to a
/// piece, its exact flow takes the place of that rule's.
class ForceTree {
 public:
  /// The `targets` lie in the lattice's cell, or close to it, and must outlive their sums.
  void set_targets(const Lattice& lattice, const Eigen::ArrayXcd& targets, double tolerance);

  /// It is planned anew whenever the forces' places change. A few are summed pair by pair.
  void add(std::span<const NetForce> forces, VectorField& velocity);

 private:
  /// It passes on the force at `child`, and all that the links before it have passed there.
  struct Link {
    Index child;
    Index parent;
    Index forces;  ///< how many those are
  };

  struct Piece {
    std::size_t link;
    Complex from;  ///< the end nearer to the parent
    Complex to;
    Index first_node;
    Index nodes;
    std::vector<Index> close = {};  ///< among the indexed targets
    VectorField correction = {};
  };

  /// Returns whether they differ from the last ones.
  bool take_places(std::span<const NetForce> forces);
  void add_by_table(std::span<const NetForce> forces, VectorField& velocity);
  void add_by_tree(std::span<const NetForce> forces, VectorField& velocity);
  void plan();
  /// Links these forces among themselves, and returns the one that bears them all.
  Index join(std::span<Index> members);
  /// Returns the length that no piece exceeds much.
  double cut_into_pieces();
  void correct(Piece& piece, Complex force) const;

  Lattice lattice_;
  const Eigen::ArrayXcd* targets_ = nullptr;
  double tolerance_ = 0;
  Eigen::ArrayXcd places_;  ///< of the plan, in the cell; empty without one
  Eigen::MatrixXcd table_;  ///< the periodic flows of a few unit forces, for each target
  Index root_ = 0;
  std::vector<Link> links_;
  std::vector<Piece> pieces_;
  VectorField elements_;  ///< dy at each node
  Dipoles dipoles_;
  SumTargets index_;
  double sum_tolerance_ = 0;
  std::optional<AutomaticSum> sum_;
  ImageSum images_;
};

}  // namespace mlarm
