#pragma once

#include <array>
#include <chrono>
#include <string>

namespace mlarm {

enum class Phase {
  other,
  networks,      ///< the learned operators' layers
  operators,     ///< the single-vesicle operators, but for their networks
  close_search,  ///< finding the points close to each curve
  sums,          ///< the interaction sums
  close_field,   ///< correcting them at close points
  walls,         ///< the wall solve, and the obstacles' Stokeslets and rotlets
  corrections,   ///< area, perimeter and spacing
  contact,
  output,
  blocks,  ///< building and factorising each vesicle's implicit equations, with error control
  forces,  ///< gravity and adhesion
  tracers,
};

/// While it lives, it adds up the wall-clock time that its thread spends in each phase.
class Profile {
 public:
  Profile();
  Profile(const Profile&) = delete;
  Profile& operator=(const Profile&) = delete;
  ~Profile();

  /// A table of each phase's share, and of its milliseconds in each of `steps` steps.
  std::string report(double steps);

 private:
  friend class InPhase;

  /// Returns the phase that it leaves.
  Phase enter(Phase phase);

  Profile* outer_;
  Phase phase_ = Phase::other;
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
  std::array<double, std::size_t(Phase::tracers) + 1> seconds_{};
};

/// Counts a scope towards a phase, less the scopes of other phases within it. Without a Profile on
/// this thread it does nothing.
class InPhase {
 public:
  explicit InPhase(Phase phase);
  InPhase(const InPhase&) = delete;
  InPhase& operator=(const InPhase&) = delete;
  ~InPhase();

 private:
  Profile* profile_;
  Phase outer_ = Phase::other;
};

}  // namespace mlarm
