#pragma once

// Internal: this header may change in any release.

#include "space/algebra/multiply.hpp"
#include "space/surface/harmonics.hpp"

namespace mlarm::space {

/// The rings that a kernel takes at once.
inline constexpr Index band = per_line<double>;

/// The coefficients of some fields, row by row. Those beyond `count` are zero.
struct SeriesView {
  template <typename Matrix>
  SeriesView(const Matrix& series)
      : data(series.data()), count(series.rows()), fields(series.cols()) {}

  const double* data;
  Index count;
  Index fields;
};

/// Labels at the Gauss–Legendre nodes of cos θ, which are its rings, and at equal steps of φ. It
/// takes series up to its degree to values at those points, and back.
///
/// Points are numbered ring by ring. Kernels work on a `Patch` instead, with a ring in each lane.
class Grid {
 public:
  /// Some meridians of one band of rings. Its values lie as [meridian][field][derivative][ring].
  struct Patch {
    Index first_ring = 0;
    Index first_meridian = 0;
    Index meridians = 0;
  };

  // Grids are built on first use, and kept.
  /// The least that holds a series: p + 1 rings of 2p + 2 points.
  static const Grid& plain(Index degree);
  /// The one on which a membrane's forces are found.
  static const Grid& fine(Index degree);
  static const Grid& of(Index degree, Index rings, Index meridians);

  Grid(Index degree, Index rings, Index meridians);

  Index degree() const { return degree_; }
  Index rings() const { return theta_.size(); }
  Index meridians() const { return meridians_; }
  Index size() const { return rings() * meridians_; }
  Label label(Index point) const {
    return {theta_[point / meridians_], 2 * pi * double(point % meridians_) / double(meridians_)};
  }

  /// Each point's share of the unit sphere. They add up to 4π.
  const Eigen::VectorXd& weights() const { return weights_; }

  /// A row for each point, with the first `derivatives` of each field side by side.
  Fields values(SeriesView series, Index derivatives = 1) const;

  /// The series whose coefficients are the integrals of the harmonics times these values.
  Fields project(const Eigen::Ref<const Fields>& values) const;

  const std::vector<Patch>& patches() const { return patches_; }

  /// Lanes beyond the last ring repeat it, with a weight of 0.
  const double* band_weights(const Patch& patch) const { return &band_weights_[patch.first_ring]; }

  /// `values` has a row for each meridian.
  void synthesise(const Patch& patch, SeriesView series, Index derivatives,
                  Rows<double> values) const;

  /// The transpose of `synthesise`, with the weights. It is a patch's share of `project`.
  Fields analyse(const Patch& patch, Rows<const double> values, Index fields,
                 Index derivatives) const;

  const PolarFactors& factors(Index ring) const { return factors_[ring]; }

 private:
  /// For one band and one m ≥ 0: [l − m][derivative][ring], and [derivative][ring][l − m].
  struct Table {
    Buffer<double> forward, backward;
  };

  Table table_for(Index first_ring, Index m) const;
  const Table& table(const Patch& patch, Index m) const {
    return tables_[patch.first_ring / band * (degree_ + 1) + m];
  }

  Index degree_;
  Index meridians_;
  Eigen::VectorXd theta_, weights_;
  std::vector<double> band_weights_;
  std::vector<PolarFactors> factors_;
  std::vector<Table> tables_;
  Fields waves_;  ///< [meridian][cos 0, sin 0, cos φ, sin φ, …]
  std::vector<Patch> patches_;
};

}  // namespace mlarm::space
