#include "vesicle/stepper.hpp"

#include "support/error.hpp"

namespace mlarm {

State advance(const Stepper& stepper, const State& state, double duration) {
  constexpr double shortest_retry = 1.0 / 1024;
  constexpr double rounding = 1 + 1e-9;
  State current;
  const State* from = &state;
  std::int64_t retries = 0;
  std::vector<double> pieces{duration};
  while (!pieces.empty()) {
    const double piece = pieces.back();
    pieces.pop_back();
    if (piece <= rounding * stepper.longest_piece(*from, duration)) {
      try {
        current = stepper.step(*from, piece);
        from = &current;
        continue;
      } catch (const StepFailure&) {
        if (piece <= shortest_retry * duration) throw;
        ++retries;
      }
    }
    pieces.insert(pieces.end(), 2, piece / 2);
  }
  current.counters.retries += retries;
  return current;
}

}  // namespace mlarm
