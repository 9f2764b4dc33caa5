#pragma once

// Internal: this header may change in any release.

#include <variant>

#include "space/algebra/dense.hpp"
#include "space/stokes/polar_batch.hpp"
#include "space/surface/grid.hpp"

namespace mlarm::space {

enum class Precision { float32, float64 };

/// What a surface does to the fluid.
struct Layer {
  Series force;    ///< on the fluid, for each unit of the labels' area
  Series dipoles;  ///< (1 − λ) times the surface's velocity; empty if λ is 1
  /// In place of both: the strength of sources of fluid, for rows with `SecondKernel::gradient`.
  Eigen::VectorXd outflow = {};
};

/// The layers of one surface as a matrix, from their series to some targets on it or close to it.
/// The surface must be about 1 in size, and lie at the origin.
class LayerRows {
 public:
  LayerRows() = default;
  /// Targets that share a rule should follow each other. `rules` has one for each, or one for all.
  LayerRows(const Series& shape, const std::vector<PolarTarget>& targets,
            const std::vector<PolarRule>& rules, SecondKernel second, Precision precision);

  /// For the points of the surface's own plain grid.
  static LayerRows on_surface(const Series& shape, Index order, SecondKernel second,
                              Precision precision);

  /// On the surface, the double layer is the limit from outside.
  Points velocity(const Layer& layer) const;

  const Eigen::VectorXd& solid_angles() const { return solid_angles_; }

  /// Of rows `on_surface`: adds the Galerkin matrix of a layer, times `factor`, to the first rows
  /// and columns of `matrix`. The `entry` is 0 for the single layer, or else `tensor_entries`.
  template <typename Real>
  void add_galerkin(Index entry, double factor, Dense<Real>& matrix) const;

 private:
  struct Batch {
    Index first = 0;
    Index count = 0;
  };

  Index degree_ = 0;
  Index entries_ = 0;
  bool is_image_ = false;
  std::vector<Batch> batches_;
  std::variant<Buffer<float>, Buffer<double>> rows_;  ///< [batch][harmonic][entry][target]
  Eigen::VectorXd solid_angles_;
};

}  // namespace mlarm::space
