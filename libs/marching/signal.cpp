#include "marching/signal.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "support/checks.hpp"

namespace mlarm {
namespace {

double table_value(const Signal& signal, double time) {
  const std::vector<double>& times = signal.times;
  const std::vector<double>& values = signal.values;
  if (times.empty()) return 0;
  const auto next = std::size_t(std::ranges::upper_bound(times, time) - times.begin());
  if (next == 0 || next == times.size()) return values[next == 0 ? 0 : next - 1];
  return std::lerp(values[next - 1], values[next],
                   (time - times[next - 1]) / (times[next] - times[next - 1]));
}

}  // namespace

double Signal::at(double time) const {
  return mean + amplitude * std::sin(2 * std::numbers::pi * time / period) +
         table_value(*this, time);
}

double Signal::integral(double time) const {
  double sum = mean * time + amplitude * period / std::numbers::pi *
                                 std::pow(std::sin(std::numbers::pi * time / period), 2);
  for (double from = 0; from < time;) {
    const double to = std::min(time, next_corner(from));
    sum += (to - from) * table_value(*this, (from + to) / 2);
    from = to;
  }
  return sum;
}

double Signal::next_corner(double time) const {
  const auto next = std::ranges::upper_bound(times, time);
  return next == times.end() ? std::numeric_limits<double>::infinity() : *next;
}

bool Signal::jumps_at(double time) const { return std::ranges::count(times, time) > 1; }

double Signal::typical() const {
  if (times.empty()) return mean != 0 ? mean : amplitude;
  return mean + std::ranges::max(values, {}, [&](double value) { return std::abs(mean + value); });
}

void Signal::check() const {
  require_finite("mean", mean);
  require_finite("amplitude", amplitude);
  require_positive("period", period);
  require(values.size() == times.size(), "values",
          fmt::format("needs one value for each of the {} times, but has {}", times.size(),
                      values.size()));
  for (std::size_t k = 0; k < times.size(); ++k) {
    require_finite("times", times[k]);
    require_finite("values", values[k]);
    if (k == 0) continue;
    const double step = times[k] - times[k - 1];
    require(step >= 0, "times",
            fmt::format("must not fall, but {} follows {}", times[k], times[k - 1]));
    require(step == 0 || step > 1e-9 * std::abs(times[k]), "times",
            fmt::format("{} and {} are too close. For a jump, give one time twice", times[k - 1],
                        times[k]));
    require(k < 2 || times[k] > times[k - 2], "times",
            fmt::format(
                "has {} more than twice; a jump needs just the value before and the value after",
                times[k]));
  }
}

}  // namespace mlarm
