#pragma once

// Internal: this header may change in any release.

#include <functional>

#include "space/stepping/guarded_run.hpp"
#include "space/stepping/trouble_watch.hpp"

namespace mlarm::space {

/// A run that keeps the contract, or says that it does not.
///
/// No later care can undo an early error. So when the measured error nears its bound, the run is
/// done again from its start, first without any network and then with more care, and that one goes
/// on in its place. If it gets no further, the first goes on, with a warning.
class Course {
 public:
  /// The `problem` must outlive this.
  Course(const Problem& problem, const Settings& settings, const Care& care = {});

  /// Takes a step beyond `time`, at which the run must be. It returns nothing if `may_go_on` has
  /// said no, and is then as it was. Throws RunFailure.
  std::optional<std::vector<Trouble>> step_beyond(double time,
                                                  const std::function<bool()>& may_go_on);

  const Stepper& stepper() const { return run.fine; }

  GuardedRun run;
  TroubleWatch watch;

 private:
  std::vector<Trouble> step();
  bool is_doubtful() const { return !run.has_given_up && run.error() > 1; }
  Trouble give_up();

  const Problem* problem_;
  Settings settings_;
};

}  // namespace mlarm::space
