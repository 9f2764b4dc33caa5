#include "space/surface/lattice.hpp"

#include <numeric>

namespace mlarm::space {

Lattice Lattice::of_box(const Vector& size, double row_offset) {
  Tensor basis = size.asDiagonal();
  basis(0, 1) = std::remainder(row_offset, size.x());
  for (Index a = 0, unchanged = 0; unchanged < 2; a = 1 - a) {  // Gauss's reduction
    const double share = basis.col(0).dot(basis.col(1)) / basis.col(1 - a).squaredNorm();
    const bool is_shortest = std::abs(share) <= 0.5 + 1e-9;
    if (!is_shortest) basis.col(a) -= std::round(share) * basis.col(1 - a);
    unchanged = is_shortest ? unchanged + 1 : 0;
  }
  return {basis, 3};
}

PointBins::PointBins(const Points& points, const Lattice& lattice, double size)
    : lattice_(lattice) {
  for (Index a = lattice.periods; a < 3 && points.rows() > 0; ++a) {
    origin_[a] = points.col(a).minCoeff() - size / 2;
    lattice_.basis.col(a) = (points.col(a).maxCoeff() + size / 2 - origin_[a]) * Vector::Unit(a);
  }
  const Tensor to_periods = lattice_.basis.inverse();
  const Eigen::Array3d heights = to_periods.rowwise().norm().cwiseInverse();
  // Points that are far apart must not make more bins than there are points.
  while ((heights / size).max(1).prod() > double(points.rows() + 1)) size *= 1.3;
  counts_ = (heights / size).max(1).cast<Index>();
  to_bins_ = counts_.cast<double>().matrix().asDiagonal() * to_periods;
  std::vector<std::pair<Index, Entry>> binned;
  firsts_.assign(counts_.prod() + 1, 0);
  for (Index k = 0; k < points.rows(); ++k) {
    const Vector point = points.row(k).transpose() - origin_;
    const Vector period = (to_periods * point).array().floor();
    const Vector wrapped = point - lattice_.basis * period;
    const Index bin = bin_of((to_bins_ * wrapped).array().cast<Index>().max(0).min(counts_ - 1));
    binned.push_back({bin, {k, period.cast<Index>(), wrapped}});
    ++firsts_[bin];
  }
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  entries_.resize(binned.size());
  for (std::size_t k = binned.size(); k-- > 0;)
    entries_[--firsts_[binned[k].first]] = binned[k].second;
}

std::vector<PointBins::Found> PointBins::within(double radius, const Vector& center) const {
  const Eigen::Array3d middle = to_bins_ * (center - origin_);
  const Eigen::Array3d reach = radius * to_bins_.rowwise().norm();
  Cell low = (middle - reach).floor().cast<Index>();
  Cell high = (middle + reach).floor().cast<Index>();
  for (Index a = lattice_.periods; a < 3; ++a) {
    low[a] = std::max<Index>(low[a], 0);
    high[a] = std::min(high[a], counts_[a] - 1);
  }
  const auto shift_by = [&](const Cell& periods) -> Vector {
    return lattice_.basis * periods.cast<double>().matrix();
  };
  std::vector<Found> found;
  const auto search = [&](const Cell& cell) {
    const Cell period = (cell.cast<double>() / counts_.cast<double>()).floor().cast<Index>();
    const Index bin = bin_of(cell - period * counts_);
    const Vector seen = center - origin_ - shift_by(period);
    for (Index k = firsts_[bin]; k < firsts_[bin + 1]; ++k) {
      const Entry& entry = entries_[k];
      if ((entry.wrapped - seen).squaredNorm() <= radius * radius)
        found.push_back({entry.point, shift_by(period - entry.period)});
    }
  };
  for (Index z = low.z(); z <= high.z(); ++z) {
    for (Index y = low.y(); y <= high.y(); ++y) {
      for (Index x = low.x(); x <= high.x(); ++x) search({x, y, z});
    }
  }
  return found;
}

}  // namespace mlarm::space
