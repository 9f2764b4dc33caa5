#pragma once

// Internal: this header may change in any release.

#include "problem/junctions.hpp"
#include "simulation/run.hpp"

// The observers that every run in a device has.

namespace mlarm {

/// Moves the vesicles that have come to an outlet back to an inlet.
class Recycler final : public Observer {
 public:
  explicit Recycler(Run& run);

  /// With error control it acts before a step, when all frames of the last one have been made.
  void before_step(Run& run, double duration) override;
  void after_step(Run& run, double duration) override;

 private:
  void feed_back(Run& run) const;
  void feed_back_history(Run& run) const;

  std::optional<Junctions> junctions_;
};

/// Ends the run before a vesicle touches an outlet, where it would be held and crushed.
class OutletGuard final : public Observer {
 public:
  void before_step(Run& run, double duration) override;
};

}  // namespace mlarm
