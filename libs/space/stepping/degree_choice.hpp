#pragma once

// Internal: this header may change in any release.

#include "space/problem/films.hpp"
#include "space/stepping/accuracy.hpp"
#include "space/stepping/track.hpp"

namespace mlarm::space {

/// How well a degree serves a particle after a step. Each figure is over what is allowed.
struct DegreeVerdict {
  double tail = 0;        ///< of the two highest degrees
  double lower_tail = 0;  ///< the same if the degree were two less
};

/// `rate` is that of the strain.
DegreeVerdict judge_degree(const Body& body, const Motion& motion, const Eigen::VectorXd& unknowns,
                           const Accuracy& accuracy, double strain, double rate, Gaps gaps);

/// The least that holds a particle's shapes at the start.
Index starting_degree(const Particle& particle, const Accuracy& accuracy);

/// A soft particle soon needs more than that `least`, and to begin with more is cheaper than to
/// begin again.
Index first_degree(const Particle& particle, Index least, const Accuracy& accuracy);

/// The next degree up, for a `DegreeVerdict::tail` above 1.
Index raised_degree(Index degree, double tail, const Accuracy& accuracy);

}  // namespace mlarm::space
