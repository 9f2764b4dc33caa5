#pragma once

// Internal: this header may change in any release.

#include "space/stepping/stepper.hpp"

namespace mlarm::space {

struct Trouble {
  std::string topic, detail;
};

Trouble lack_of_degrees(const std::string& particle, const Stepper& stepper);

/// Looks at each step for what would make the result wrong, or meaningless.
class TroubleWatch {
 public:
  explicit TroubleWatch(const Problem& problem);

  /// Throws RunFailure if a drop is about to break.
  std::vector<Trouble> after_step(const Stepper& stepper, const Doubts& doubts);

  /// For each particle, the e-folds by which wrinkles that no degree holds would have grown.
  std::vector<double> wrinkles;

 private:
  void check_drop(std::size_t i, const Series& shape, double time) const;

  const Problem* problem_;
  std::vector<double> first_waists_;
};

}  // namespace mlarm::space
