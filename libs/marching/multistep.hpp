#pragma once

// Internal: this header may change in any release.

#include <Eigen/Core>
#include <complex>
#include <span>

// The weights of multistep formulas, for past times that need not be evenly spaced.

namespace mlarm {

inline constexpr int highest_order = 5;  ///< beyond it the backward formulas are hardly stable

using Weights = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, highest_order + 2>;

/// The weights by which the values at the first `count` of `times` give their polynomial at `time`.
inline Weights polynomial_weights(std::span<const double> times, Eigen::Index count, double time) {
  Weights weights = Weights::Ones(count);
  for (Eigen::Index j = 0; j < count; ++j) {
    for (Eigen::Index m = 0; m < count; ++m) {
      if (m != j) weights[j] *= (time - times[m]) / (times[j] - times[m]);
    }
  }
  return weights;
}

/// The sum of the first columns with these weights, which add up to 1. It works on differences from
/// the first column, since large weights would magnify the rounding of large values.
template <typename Columns, typename Result>
void combine(const Columns& columns, const Weights& weights, Result& result) {
  result.setZero(columns.rows());
  for (Eigen::Index j = 1; j < weights.size(); ++j)
    result += weights[j] * (columns.col(j) - columns.col(0));
  result += columns.col(0);
}

inline std::complex<double> combine(const Eigen::VectorXcd& values, const Weights& weights) {
  Eigen::Matrix<std::complex<double>, 1, 1> result;
  combine(values.transpose(), weights, result);
  return result[0];
}

/// The backward differentiation formula: the new value is a sum of past values, plus `of_rate`
/// times the new rate.
struct BackwardFormula {
  BackwardFormula(std::span<const double> times, Eigen::Index order, double time)
      : of_past(polynomial_weights(times, order, time)) {
    double sum = 0;
    for (Eigen::Index j = 0; j < order; ++j) sum += 1 / (time - times[j]);
    of_rate = 1 / sum;
    for (Eigen::Index j = 0; j < order; ++j) of_past[j] *= of_rate / (time - times[j]);
  }

  Weights of_past;
  double of_rate = 0;
};

/// The weights of a step from the newest of `times`. With a duration of 0 they take the last
/// values.
struct StepWeights {
  StepWeights(std::span<const double> times, Eigen::Index order, double duration) {
    if (duration == 0) return;
    const double time = times[0] + duration;
    const BackwardFormula formula(times, order, time);
    ahead = polynomial_weights(times, order + 1, time);
    of_past = formula.of_past;
    of_rate = formula.of_rate;
  }

  Weights ahead = Weights::Ones(1);  ///< they extrapolate to its end
  Weights of_past = Weights::Ones(1);
  double of_rate = 0;
};

}  // namespace mlarm
