#include "loop/run_loop.hpp"

#include <limits>

#include "support/checks.hpp"

namespace mlarm {

void RunLoop::watch(Watcher& watcher) {
  watcher.at_start(*this);
  watchers_.push_back(&watcher);
}

bool RunLoop::advance(double duration) {
  require_between("duration", duration, 0, std::numeric_limits<double>::max());
  return go_to(engine_.time() + duration, false);
}

bool RunLoop::go_to(double target, bool ends_with_frame) {
  if (failed_) throw RunFailure(engine_.time(), "the run has failed before, and cannot go on");
  engine_.start();
  stop_asked_ = false;
  bool arrived = true;
  try {
    while (const auto leg = engine_.clock.next_leg(target, ends_with_frame)) {
      arrived = step_through(*leg);
      if (!arrived || !leg->is_frame) break;
      engine_.mark_frame(leg->end);
      for (Watcher* watcher : watchers_) watcher->at_frame(*this);
    }
  } catch (...) {
    failed_ = true;
    for (Watcher* watcher : watchers_) watcher->at_pause(*this, true);
    throw;
  }
  for (Watcher* watcher : watchers_) watcher->at_pause(*this, false);
  return arrived;
}

bool RunLoop::step_through(const FrameClock::Leg& leg) {
  const Engine::MayGoOn may_go_on = [this] {
    for (Watcher* watcher : watchers_) watcher->while_checking(*this);
    return !stop_asked_;
  };
  while (!engine_.has_reached(leg)) {
    const double planned = engine_.planned_step(leg);
    for (Watcher* watcher : watchers_) {
      if (!stop_asked_) watcher->before_step(*this, planned);
    }
    if (stop_asked_) return false;
    const std::optional<double> duration = engine_.step_toward(leg, planned, may_go_on);
    if (!duration) return false;
    for (Watcher* watcher : watchers_) watcher->after_step(*this, *duration);
    engine_.after_step(*duration);
  }
  return true;
}

}  // namespace mlarm
