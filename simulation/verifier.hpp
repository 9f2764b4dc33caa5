#pragma once

#include <string>

#include "problem/suspension.hpp"

namespace mlarm {

/// Takes steps of a run again with the implicit solver, and gathers the differences.
class Verifier {
 public:
  explicit Verifier(const Suspension& suspension) : suspension_(suspension) {}

  /// `after` is what the run made of `before` in `duration`. A step that the implicit solver
  /// cannot take is left out, and named in the report.
  void compare(const State& before, const State& after, double duration);

  std::string report() const;

  /// The rms error of the membrane points, over the rms distance that they moved relative to their
  /// vesicle's centre, on all sampled steps.
  double relative_error() const;

 private:
  const Suspension& suspension_;
  int samples_ = 0;
  int failures_ = 0;
  std::string first_failure_;
  double squared_error_ = 0;
  double squared_motion_ = 0;
  double worst_point_ = 0;     ///< in perimeters
  double worst_centroid_ = 0;  ///< in perimeters
};

}  // namespace mlarm
