#pragma once

#include "loop/progress_watcher.hpp"
#include "simulation/run.hpp"

namespace mlarm {

/// The points on the membranes, as in "32" or "24-64".
inline std::string points_text(const State& state) {
  if (state.shapes.empty()) return "0";
  const auto [fewest, most] = std::ranges::minmax_element(state.shapes, {}, &Curve::size);
  return fewest->size() == most->size() ? fmt::format("{}", most->size())
                                        : fmt::format("{}-{}", fewest->size(), most->size());
}

/// How a run is resolved, as in "24-64 points, 80 % learned blocks".
inline std::string resolution_text(const Run& run) { return run.loop().engine().resolution(); }

/// An observer that shows, on the standard error, how far a run is from its end.
class ProgressDisplay final : public Observer {
 public:
  void before_step(Run& run, double duration) override { shown_.before_step(run.loop(), duration); }
  void after_step(Run& run, double duration) override { shown_.after_step(run.loop(), duration); }
  void at_pause(Run& run, bool failed) override { shown_.at_pause(run.loop(), failed); }

 private:
  ProgressWatcher shown_;
};

}  // namespace mlarm
