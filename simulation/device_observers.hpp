#pragma once

// Internal: this header may change in any release.

#include "simulation/run.hpp"

// The observers that every run in a device has.

namespace mlarm {

/// Moves the vesicles that have passed the outlet back to the inlet.
class Recycler final : public Observer {
 public:
  explicit Recycler(const Recycling& ends) : ends_(ends) {}

  void after_step(Run& run, double duration) override;

 private:
  Recycling ends_;
};

/// Ends the run before a vesicle touches an outlet, where it would be held and crushed.
class OutletGuard final : public Observer {
 public:
  void before_step(Run& run, double duration) override;
};

}  // namespace mlarm
