#include "marching/step_choice.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "marching/multistep.hpp"

namespace mlarm {

StepVerdict judge_step(const TriedStep& step,
                       const std::function<double(std::int64_t order)>& error_ratio) {
  constexpr double most_ratio = 3;     // steps aim at 1, and a step taken again is costly
  constexpr double least_gain = 1.03;  // for which the order changes
  // Faster growth would make the formula of each order unstable.
  constexpr std::array<double, highest_order + 1> most_growth{0, 3, 2, 1.5, 1.3, 1.15};
  const auto growth = [&](double ratio, std::int64_t order) {
    return std::min(std::pow(std::max(ratio, 1e-10), -1 / double(order + 1)), most_growth[order]);
  };
  const double ratio = error_ratio(step.order);
  StepVerdict verdict{ratio <= most_ratio, 0, step.order};
  double best = growth(ratio, step.order);
  const std::int64_t highest = std::min(step.most_order, step.past_times - 1);
  const bool settled = step.steps_at_order >= step.order || step.past_times == step.order + 1;
  for (const std::int64_t other : {step.order - 1, step.order + 1}) {
    if (other < 1 || other > highest) continue;
    if (other > step.order && !(verdict.accepted && settled)) continue;
    const double offered = growth(error_ratio(other), other);
    if (offered < least_gain * best) continue;
    best = offered;
    verdict.order = other;
  }
  // A second try aims a little low, and is clearly shorter, so that a third is rare.
  verdict.next_step = step.duration * (verdict.accepted ? best : std::clamp(0.8 * best, 0.1, 0.7));
  return verdict;
}

}  // namespace mlarm
