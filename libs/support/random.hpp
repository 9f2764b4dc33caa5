#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <random>
#include <utility>
#include <vector>

namespace mlarm {

/// Seeded random numbers. The standard fixes its engines but not its distributions, so these are
/// spelled out: a seed means the same with every standard library.
class Random {
 public:
  /// Each `stream` of a seed is an independent sequence.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) {
    std::seed_seq words{seed, seed >> 32U, stream, stream >> 32U};
    engine_.seed(words);
  }

  std::uint64_t bits() { return engine_(); }

  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * std::ldexp(double(bits() >> 11U), -53);
  }

  double log_uniform(double low, double high) {
    return std::exp(uniform(std::log(low), std::log(high)));
  }

  double angle() { return uniform(0, 2 * std::numbers::pi); }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(angle());
  }

  template <typename T>
  void shuffle(std::vector<T>& values) {
    for (std::size_t i = values.size(); i > 1; --i) std::swap(values[i - 1], values[bits() % i]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace mlarm
