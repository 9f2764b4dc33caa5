#pragma once

// Internal: this header may change in any release.

#include "space/stepping/stepper.hpp"

namespace mlarm::space {

/// How one particle's distance between the two runs develops.
struct Gauge {
  double distance = 0;  ///< in its radii, and times `share`
  double share = 0;     ///< of the distance, that the fine run may err by
  double carried = 0;   ///< of that, from before the rough run was last put back on the fine one
  Index lowest_degree = Settings::most_degree;  ///< so far
  double marked_time = 0;
  double marked_distance = 0;
  std::int64_t steps_since_mark = 0;
  std::int64_t calm_marks = 0;  ///< in a row, at which a lower degree would have done
};

/// What a run knows from the earlier tries that erred too much.
struct Care {
  static constexpr std::int64_t most_tries = 4;

  std::int64_t tries = 0;  ///< each aims at half the error of the last, and a quarter in its steps
  std::vector<Index> first = {};  ///< each particle's degree at the start
  std::vector<Index> least = {};  ///< and its least,
  double until = 0;               ///< up to this time
  bool is_exact = false;          ///< it uses no network
};

/// A run that measures its own error, and chooses its degrees by that.
///
/// The highest terms of a series are a poor guide. A membrane that hardly stretches needs short
/// waves in order to bend, and without them it errs in its long waves, by up to ten times its tail.
/// So a rough run goes along, four degrees lower and with longer steps. Four degrees at least halve
/// the error, so the distance between the two runs bounds that of the fine one. It also shows how
/// much the flow magnifies errors. It costs a third more.
///
/// A network may refine the surface of a lone capsule in each run. It sees one run at a time, so
/// the distance between the two refined surfaces measures how well it does in this very case. The
/// refinement is used only while that distance is the smaller one, and the degree then stays lower.
///
/// A crowd has no rough run, since its paths soon part in any case. Its tails and films choose its
/// degrees.
class GuardedRun {
 public:
  GuardedRun(const Problem& problem, const Settings& settings, Care its_care);

  void start();
  /// Throws RunFailure.
  Doubts step();

  /// For any time within the last step.
  std::vector<Snapshot> at(double time) const;

  bool is_watched() const { return !rough.history.tracks.empty(); }

  /// The greatest distance between the runs, over what the contract allows.
  double error() const;

  /// What would make that smaller, if anything.
  std::optional<Care> more_care() const;

  Care care;
  Stepper fine, rough;
  std::vector<Gauge> gauges;
  /// The refined surface of the fine run at its two newest times, in the body's units. Each is
  /// empty unless it was better than the solved one.
  std::array<Series, 2> refined;
  bool has_lacked_degrees = false;
  bool has_given_up =
      false;  ///< on the contract. The rough run then stops, and only tails raise a degree

 private:
  void follow_with_rough();
  void try_refinement(Index degree);
  void choose_degree(std::size_t i, double unrefined_distance);
  void lower_degree_in_crowd(std::size_t i);
  void raise_degree(std::size_t i, Index rise);

  double tolerance_;
  std::vector<Index> least_degrees_;  ///< that hold the shapes of the start
  double opening_;                    ///< the time in which the particles first yield to the flow
  bool is_alone_;
  Refiner refiner_;
};

}  // namespace mlarm::space
