#pragma once

// Internal: this header may change in any release.

#include <Eigen/Core>
#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace mlarm {

/// Stands for a value that a table leaves empty.
inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// A cell of a CSV table, after its comma.
std::string csv_cell(double value);

struct Mean {
  double value = no_value;
  double standard_error = no_value;
  double independent_samples = no_value;
};

/// The mean of evenly spaced samples, which may be correlated. Those without a value are left out.
/// The error is given only if there are enough samples to estimate it.
Mean mean_of(const Eigen::ArrayXd& samples);

/// A row of measurements for each frame. `measure` gives the same number of them every time.
Eigen::ArrayXXd measure_frames(const std::vector<std::size_t>& frames,
                               const std::function<Eigen::ArrayXd(std::size_t)>& measure);

/// The frames of a table.
struct TableRows {
  const std::vector<double>& times;  ///< of all frames
  std::vector<std::size_t> frames;
  bool means = false;
};

/// The table of `columns` against time, or of their means if those are wanted.
std::string series_table(const TableRows& wanted, const std::vector<std::string>& columns,
                         const std::function<Eigen::ArrayXd(std::size_t)>& measure);

/// The values of one frame, each as a quotient. The mean of a column is the mean of its dividends
/// over that of its divisors, which stays true where a divisor passes through 0.
struct Ratios {
  Eigen::ArrayXd dividends;
  Eigen::ArrayXd divisors;  ///< never negative
};

/// Like `series_table`. A ratio beyond ±`largest` means nothing, and is left empty.
std::string ratio_table(const TableRows& wanted, const std::vector<std::string>& columns,
                        const Eigen::ArrayXd& largest,
                        const std::function<Ratios(std::size_t)>& measure);

}  // namespace mlarm
