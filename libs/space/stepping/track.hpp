#pragma once

// Internal: this header may change in any release.

#include "marching/multistep.hpp"
#include "space/particles/preconditioner.hpp"
#include "space/stepping/accuracy.hpp"

namespace mlarm::space {

/// About the most memory that a particle takes at a degree, in bytes.
double memory_for(const Body& body, const Accuracy& accuracy);

/// What the stepper keeps of one particle. The matrices have a column for each past time, from the
/// newest on.
struct Track {
  /// Fills all past times with the starting shape at rest.
  Track(Body its_body, Index times);

  Series shape(const Weights& weights) const;
  Series velocity(const Weights& weights) const;
  /// With the shape and the material's velocity, but not that of the labels.
  Motion motion(const Weights& weights) const;

  /// Puts a new time first, and keeps so many in all.
  void push(const Motion& motion, const Eigen::VectorXd& its_unknowns, Index times);

  /// The same particle at another degree, with its past cut off or filled up with zeros.
  void change_to(Body other);

  std::shared_ptr<const Body> body;
  Eigen::MatrixXd shapes;
  Eigen::MatrixXd
      motions;  ///< the pressure, the flow rate, the stresslet, and then the material's velocity
  Eigen::MatrixXd unknowns;
  Index polar_order;
  double lower_tail = 0;      ///< as in the `DegreeVerdict` of the last step
  std::int64_t settling = 0;  ///< steps until the jolt of a new degree has left the past
  std::optional<Preconditioner> factors;
};

}  // namespace mlarm::space
