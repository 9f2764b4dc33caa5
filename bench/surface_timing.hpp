#pragma once

// What the benchmarks of three dimensions share.

#include <sys/resource.h>

#include "space/config/run_config.hpp"
#include "space/stepping/course.hpp"
#include "support/progress.hpp"

namespace mlarm::space {

inline RunConfig config_of(const std::string& text, const std::vector<std::string>& changes = {}) {
  return RunConfig(Section::parse(text, "", changes));
}

template <typename Work>
double least_seconds(int repeats, const Work& work) {
  double least = std::numeric_limits<double>::infinity();
  for (int k = 0; k < repeats; ++k) {
    const Progress clock("");
    work();
    least = std::min(least, clock.seconds());
  }
  return least;
}

/// U: the time of 10⁹ Stokeslet pairs in the direct sum, in double precision.
inline double unit_seconds() {
  const PointSources sources = PointSources::Random(2000, without_stress);
  const Points targets = Points::Random(50'000, 3);
  return 10 * least_seconds(10, [&] { direct_velocity(sources, targets, Precision::float64); });
}

inline void advance(Course& course, double time) {
  while (course.stepper().time() < time)
    course.step_beyond(course.stepper().time(), [] { return true; });
}

/// The most that the process has held so far.
inline std::int64_t peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1000;
}

}  // namespace mlarm::space
