#include "space/stepping/course.hpp"

#include <fmt/format.h>

#include "support/error.hpp"

namespace mlarm::space {

Course::Course(const Problem& problem, const Settings& settings, const Care& care)
    : run(problem, settings, care), watch(problem), problem_(&problem), settings_(settings) {}

std::vector<Trouble> Course::step() {
  const Doubts doubts = run.step();
  std::vector<Trouble> troubles = watch.after_step(run.fine, doubts);
  run.has_given_up |= !troubles.empty();
  return troubles;
}

Trouble Course::give_up() {
  run.has_given_up = true;
  const std::string name = problem_->name_of(
      std::ranges::max_element(run.gauges, {}, &Gauge::distance) - run.gauges.begin());
  if (run.has_lacked_degrees) return lack_of_degrees(name, run.fine);
  return {
      "errors grow too fast",
      fmt::format(
          "from t = {:.3g} on, the tolerance may not hold for {}, and more care does not help. Its "
          "membrane "
          "may be buckling, or its motion may be unstable. A looser time.tolerance may still hold",
          run.fine.time(), name)};
}

std::optional<std::vector<Trouble>> Course::step_beyond(double time,
                                                        const std::function<bool()>& may_go_on) {
  Course next = *this;
  std::vector<Trouble> troubles = next.step();
  std::optional<Care> care = next.is_doubtful() ? next.run.more_care() : std::nullopt;
  // A try is followed by another only if it got further than the last that used no network.
  for (double reached = care && care->tries == 0 ? 0 : std::numeric_limits<double>::infinity();
       care;) {
    Course again(*problem_, settings_, *care);
    try {
      while (again.run.fine.time() <= time && !again.is_doubtful() && !again.run.has_given_up) {
        if (!may_go_on()) return {};
        again.step();
      }
    } catch (const RunFailure&) {
      again.run.has_given_up = true;
    }
    const double until = again.run.fine.time();
    care = again.is_doubtful() && until > reached ? again.run.more_care() : std::nullopt;
    reached = until;
    if (!again.is_doubtful() && !again.run.has_given_up) next = std::move(again);
  }
  if (next.is_doubtful()) troubles.push_back(next.give_up());
  *this = std::move(next);
  return troubles;
}

}  // namespace mlarm::space
