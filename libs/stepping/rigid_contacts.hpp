#pragma once

// Internal: this header may change in any release.

#include <algorithm>
#include <functional>

#include "particle/mechanics.hpp"
#include "problem/rigid_gaps.hpp"

namespace mlarm {

/// Which rigid surfaces press on each other in a step.
///
/// No gap may end the step below the least one, which sets a least speed at which it must open. At
/// each gap, either the speed is above that and there is no force, or the speed is just that and
/// the force pushes. The step solves for the forces of the gaps that are taken to be `closed`, and
/// `revise` opens and closes gaps until both conditions hold.
///
/// Three gaps along a flat face, or all those of a dense packing, would hold a motion twice and
/// leave their forces undetermined. So the closed gaps are kept independent, as in the dual method
/// of Goldfarb and Idnani (1983).
class RigidContacts {
 public:
  struct Candidate {
    RigidGap gap;
    double least_speed;
    bool closed;  ///< a first guess
  };

  /// The rigid motion of a body, given its place among the particles.
  using Motions = std::function<Block::Response(std::size_t)>;

  /// `shapes` must outlive the step.
  void assign(const std::vector<Curve>& shapes, std::vector<Candidate> candidates);

  /// Whether any gap was guessed to be closed.
  bool has_touching() const { return std::ranges::any_of(candidates_, &Candidate::closed); }

  std::vector<RigidGap> closed() const;
  Eigen::VectorXd least_speeds() const;

  /// The speed at which each closed gap opens.
  Eigen::VectorXd speeds(const Motions& motions) const;

  /// Returns whether any gap was opened or closed. One is closed if it falls short of its least
  /// speed by more than `slack`. Throws StepFailure if that has no end.
  bool revise(const Motions& motions, double slack);

  /// The speed at which a gap opens.
  static double speed_of(const RigidGap& gap, const std::vector<Curve>& shapes,
                         const Motions& motions);

  Eigen::VectorXd strengths;  ///< of the closed gaps' forces, divided by the viscosity

 private:
  /// The product of the forces and torques that two gaps exert, summed over the bodies.
  double overlap(const RigidGap& a, const RigidGap& b) const;
  /// Closes a gap with no force. If the closed ones hold its motion already, it returns how much of
  /// it each holds instead.
  std::optional<Eigen::VectorXd> try_to_close(std::size_t candidate);
  /// Closes a gap, if need be in the place of another. Returns false if that cannot be done.
  bool close(std::size_t candidate);
  /// Keeps those of the closed gaps whose strengths are not negative.
  void open_pulling();

  const std::vector<Curve>* shapes_ = nullptr;
  std::vector<Candidate> candidates_;
  std::vector<std::size_t> closed_;
  Eigen::MatrixXd factor_;  ///< Cholesky's, of their overlaps, in its top left corner
  int revisions_ = 0;
};

}  // namespace mlarm
