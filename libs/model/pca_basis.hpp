#pragma once

#include "model/data_set.hpp"

namespace mlarm {

/// How a quantity answers the symmetries of the standard frame: bit 0 is set if the mirror image
/// changes its sign, bit 1 if the half turn does. A product's parity is the XOR of its factors'.
using Parity = std::int64_t;
using Parities = std::vector<Parity>;
inline constexpr Parity mirror_odd = 1;
inline constexpr Parity turn_odd = 2;
inline constexpr Parity parity_count = 4;

/// Principal components of some samples, by falling variance.
struct PcaBasis {
  Eigen::RowVectorXd mean;
  Eigen::MatrixXd components;   ///< [modes, dimension], orthonormal
  Eigen::RowVectorXd variance;  ///< of every principal component, kept or not
  Parities parities;            ///< of each mode

  Index modes() const { return components.rows(); }

  /// The share of the variance that the modes hold.
  double energy() const { return variance.head(modes()).sum() / variance.sum(); }
  Eigen::RowVectorXd deviation() const { return variance.head(modes()).cwiseSqrt(); }

  Eigen::RowVectorXf project(const Eigen::VectorXd& sample) const {
    return (components * (sample - mean.transpose())).cast<float>();
  }
  Eigen::VectorXd rebuild(const Eigen::RowVectorXf& coefficients) const {
    return mean + coefficients.cast<double>() * components;
  }

  void save(const Path& path) const;
  static PcaBasis load(const Path& path);
};

}  // namespace mlarm
