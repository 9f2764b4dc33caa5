#pragma once

#include "simulation/run.hpp"
#include "support/progress.hpp"

namespace mlarm {

/// The points on the membranes, as in "32" or "24-64".
inline std::string points_text(const State& state) {
  if (state.shapes.empty()) return "0";
  const auto [fewest, most] = std::ranges::minmax_element(state.shapes, {}, &Curve::size);
  return fewest->size() == most->size() ? fmt::format("{}", most->size())
                                        : fmt::format("{}-{}", fewest->size(), most->size());
}

/// How a run is resolved, as in "24-64 points, 80 % learned blocks".
inline std::string resolution_text(const Run& run) {
  const State& state = run.state();
  if (state.shapes.empty()) return "no membranes";
  std::string points = points_text(state) + " points";
  if (!run.settings().tolerance) return points;
  const std::size_t vesicles = run.simulation().suspension().vesicle_count();
  if (vesicles == 0) return points;
  const bool learns = !run.simulation().model_checksum().empty();
  // Those of other particles are always exact, and do not count.
  const double learned = (1 - state.counters.exact_share(state.shapes.size())) *
                         double(state.shapes.size()) / double(vesicles);
  return fmt::format("{}, {:.0f} % learned blocks", points, learns ? 100 * learned : 0);
}

/// An observer that shows, on the standard error, how far a run is from its end.
class ProgressDisplay final : public Observer {
 public:
  void before_step(Run& run, double /*duration*/) override {
    if (!progress_) progress_.emplace("simulating", share_done(run));
  }
  void after_step(Run& run, double /*duration*/) override {
    if (!progress_) return;
    progress_->set_detail(
        fmt::format("; {} steps, {}", run.state().counters.steps, resolution_text(run)));
    progress_->update(share_done(run));
  }
  void at_pause(Run& /*run*/, bool /*failed*/) override { progress_.reset(); }

 private:
  static double share_done(const Run& run) { return run.time() / run.settings().end; }

  std::optional<Progress> progress_;
};

}  // namespace mlarm
