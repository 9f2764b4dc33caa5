#pragma once

#include <vector>

#include "geometry/point_grid.hpp"
#include "stokes/close_evaluation.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// How a layer is evaluated close to its curve.
struct NearRule {
  /// Width of the zone, in point spacings. Beyond it the trapezoidal rule's error falls as
  /// exp(−2π·zone), or somewhat slower around a sharp tip.
  double zone = 5;
  /// Upsampling for `CloseEvaluation`. Zero gives the plain sum of Stokeslets at the nodes, as in
  /// the paper's scheme; that holds for single layers only.
  Index refinement = 2;
  Precision precision = Precision::float64;
};

/// The velocity of layers on several curves at fixed targets: one interaction sum, corrected for
/// the targets close to a curve. Planned once for a geometry, then executed for many densities.
class LayerSum {
 public:
  /// If `own_targets`, the targets begin with the curves' points, and no curve acts on itself.
  LayerSum(std::vector<Curve> curves, const std::vector<Side>& sides, Eigen::ArrayXcd targets,
           bool own_targets, NearRule rule);

  /// Plans again, in the memory that it has, for as many points in new places. `curves` is null if
  /// only the targets have moved. If the targets of `wider` begin with these, its index serves.
  void move(const std::vector<Curve>* curves, const Eigen::ArrayXcd& targets,
            const LayerSum* wider = nullptr);

  /// Takes some time to speed up the sums, for curves that will not move.
  void fix_curves();

  VectorField velocity(const std::vector<Layer>& layers, const InteractionSum& sum) const;

  /// Like `velocity`, but reuses the memory of its result, and works in that of `dipoles`.
  void velocity_into(const std::vector<Layer>& layers, const InteractionSum& sum, Dipoles& dipoles,
                     VectorField& velocity) const;

  const Eigen::ArrayXcd& targets() const { return targets_; }

 private:
  struct Source {
    Curve curve;
    Side side = Side::outside;
    VectorField element;
    double reach = 0;
    Index start = 0;  ///< among all curves' points
    std::vector<ClosePoint> close_points;
    std::size_t close_start = 0;  ///< among all curves' close points
    CloseEvaluation close;
    bool close_is_current = false;
  };

  void plan(Source& source, const Curve* moved, const PointGrid& grid);
  void evaluate_close(const Source& source, const Layer& layer, std::span<const Complex> points,
                      Complex* velocity) const;
  /// The velocity at one target, curve by curve, with nothing added that must be taken out again.
  Complex summed_anew(Index target, const std::vector<Layer>& layers, const Dipoles& dipoles) const;
  void add_source(const Source& source, const Layer& layer, Dipoles& dipoles,
                  Complex* corrections) const;

  Eigen::ArrayXcd targets_;
  Index body_points_;
  NearRule rule_;
  PointGrid grid_;
  std::vector<Source> sources_;
  std::size_t close_count_ = 0;
};

}  // namespace mlarm
