#pragma once

// Internal: this header may change in any release.

#include <optional>
#include <vector>

#include "geometry/point_grid.hpp"
#include "stokes/layer.hpp"
#include "support/lanes.hpp"

namespace mlarm {

/// The error of the trapezoidal rule for a layer, at targets close to its curve.
///
/// For a target z, the integrand has a pole at the complex parameter α with y(α) = z. The residue
/// there is the rule's error (af Klinteberg and Tornberg 2017). With W = exp(iNα), let
/// c = 2πi/(W − 1) outside the curve and c = 2πiW/(W − 1) inside it. Then the rule gives too much
/// by
///
///     ρ(α)·c + sign·ρ(ᾱ)·c̄ − (z − y(ᾱ))·conj((ρc)′/y′).
///
/// The poles are found once for a geometry. Each layer then costs three series for each of them.
class PoleCorrection {
 public:
  /// The targets lie on the `fluid` side, or without one on either. See `Wall::advance`.
  void set_curve(const Curve& curve, std::optional<Side> fluid, double advance = 0);

  /// Finds the poles of the `targets` within `zone` spacings of the curve. `grid` holds at least
  /// those targets. Its points in [skip_begin, skip_end) are left out.
  void find_poles(const PointGrid& grid, const Eigen::ArrayXcd& targets, double zone,
                  Index skip_begin, Index skip_end);

  /// Until the next `find_poles`, a layer need be true only within `local_nodes` of the poles. Its
  /// series would spread what is elsewhere, so it is faded out.
  void set_local(bool is_local);
  static constexpr Index local_nodes = 48;

  struct Pole {
    Index target;
    double gap;  ///< about the target's distance into the fluid
  };

  const std::vector<Pole>& poles() const { return poles_; }
  const Curve& curve() const { return curve_; }
  const VectorField& element() const { return element_; }  ///< dy
  double point_spacing() const { return spacing_; }

  /// The error at each pole's target.
  void errors_into(const Layer& layer, Complex* errors) const;

 private:
  using Pairs = ComplexLanes<double>;

  /// A vector's worth of poles.
  struct Group {
    Pairs root;  ///< exp(iα)
    Pairs of_value;
    Pairs of_mirrored_value;
    Pairs of_mirrored_slope;
  };

  Group locate(const Eigen::ArrayXcd& targets, std::span<const ClosePoint> close);
  bool has_nearer_neighbour(const ClosePoint& close, Complex target) const;
  void drop_repeated_poles();

  Curve curve_;
  VectorField element_;
  VectorField harmonics_;  ///< of the curve, from −N/2 to N/2
  double spacing_ = 0;
  double advance_ = 0;
  std::optional<Side> fluid_;
  std::vector<Pole> poles_;
  std::vector<Group> groups_;
  std::vector<Index> nodes_;  ///< the nearest to each pole
  ScalarField window_;        ///< or empty
};

}  // namespace mlarm
