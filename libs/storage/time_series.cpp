#include "storage/time_series.hpp"

#include <fmt/format.h>

#include "support/progress.hpp"

namespace mlarm {

using Eigen::Index;

std::string csv_cell(double value) {
  return std::isfinite(value) ? fmt::format(",{:.9g}", value) : ",";
}

Mean mean_of(const Eigen::ArrayXd& samples) {
  constexpr Index fewest = 8;
  std::vector<double> given;
  std::ranges::copy_if(samples, std::back_inserter(given),
                       [](double x) { return std::isfinite(x); });
  const auto count = std::ssize(given);
  if (count == 0) return {};
  const auto values = Eigen::ArrayXd::Map(given.data(), count);
  if (count < fewest) return {values.mean()};
  const Eigen::ArrayXd deviation = values - values.mean();
  const double variance = deviation.square().mean();
  if (variance == 0) return {values.mean(), 0, double(count)};
  const auto correlation = [&](Index lag) {
    return (deviation.head(count - lag) * deviation.tail(count - lag)).sum() /
           (double(count) * variance);
  };
  // The correlations are summed in pairs, while those stay positive (Geyer, 1992).
  double frames_per_sample = -1;
  for (Index lag = 0; lag + 1 < count; lag += 2) {
    const double pair = correlation(lag) + correlation(lag + 1);
    if (pair <= 0) break;
    frames_per_sample += 2 * pair;
  }
  const double independent = std::max(2.0, double(count) / std::max(1.0, frames_per_sample));
  return {values.mean(), std::sqrt(variance / (independent - 1)), independent};
}

Eigen::ArrayXXd measure_frames(const std::vector<std::size_t>& frames,
                               const std::function<Eigen::ArrayXd(std::size_t)>& measure) {
  Progress progress("measuring");
  Eigen::ArrayXXd rows;
  for (Index row = 0; row < std::ssize(frames); ++row) {
    const Eigen::ArrayXd values = measure(frames[row]);
    if (row == 0) rows.resize(std::ssize(frames), values.size());
    rows.row(row) = values;
    progress.update(double(row + 1) / double(frames.size()));
  }
  return rows;
}

std::string ratio_table(const TableRows& wanted, const std::vector<std::string>& columns,
                        const Eigen::ArrayXd& largest,
                        const std::function<Ratios(std::size_t)>& measure) {
  const std::vector<std::size_t>& frames = wanted.frames;
  const auto count = std::ssize(columns);
  const Eigen::ArrayXXd rows = measure_frames(frames, [&](std::size_t frame) -> Eigen::ArrayXd {
    const Ratios ratios = measure(frame);
    return (Eigen::ArrayXd(2 * count) << ratios.dividends.head(count), ratios.divisors.head(count))
        .finished();
  });
  const auto dividends = rows.leftCols(count);
  const auto divisors = rows.rightCols(count);
  const auto ratio = [&](double dividend, double divisor, Index column) {
    return std::abs(dividend / divisor) < largest[column] ? dividend / divisor : no_value;
  };
  if (wanted.means) {
    std::string csv = "quantity,mean,standard_error,independent_samples\n";
    for (Index column = 0; column < count; ++column) {
      const double divisor = divisors.col(column).mean();
      const double value = ratio(mean_of(dividends.col(column)).value, divisor, column);
      const Mean spread = mean_of((dividends.col(column) - value * divisors.col(column)) / divisor);
      csv += columns[column] + csv_cell(value) + csv_cell(spread.standard_error) +
             csv_cell(std::round(spread.independent_samples)) + '\n';
    }
    return csv;
  }
  std::string csv = fmt::format("time,{}\n", fmt::join(columns, ","));
  for (Index row = 0; row < rows.rows(); ++row) {
    csv += fmt::format("{:.12g}", wanted.times[frames[row]]);
    for (Index column = 0; column < count; ++column)
      csv += csv_cell(ratio(dividends(row, column), divisors(row, column), column));
    csv += '\n';
  }
  return csv;
}

std::string series_table(const TableRows& wanted, const std::vector<std::string>& columns,
                         const std::function<Eigen::ArrayXd(std::size_t)>& measure) {
  const Eigen::ArrayXd ones = Eigen::ArrayXd::Ones(std::ssize(columns));
  return ratio_table(wanted, columns, ones * std::numeric_limits<double>::infinity(),
                     [&](std::size_t frame) {
                       return Ratios{measure(frame), ones};
                     });
}

}  // namespace mlarm
