#pragma once

// Internal: this header may change in any release.

#include <span>

#include "particle/angle_series.hpp"
#include "particle/material.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

// A kind of particle that has learned blocks defines these two. To all others they are opaque.
class ApproximateInverse;
class InverseSource;

/// One particle's own implicit equations in a step, with the geometry frozen. They give its
/// response to the background flow, which is that of everything else.
///
/// The axial force is the part along the surface of the force across a cut of it. On a drop it is
/// the surface tension, and on a vesicle σ + κθ_s², for the tension σ.
class Block {
 public:
  struct Setting {
    const Traced& frozen;  ///< the shape that is expected at the end of the step
    const Series& frozen_angle;
    const Series& start;  ///< the new angle is this, plus `weight` times its rate
    double weight;
    const Series& known_axial_force;  ///< that of the last step
    const Material& material;
    double viscosity;
    Precision precision;  ///< that the equations need
    const InverseSource* inverses = nullptr;
    const Series* axial_guess = nullptr;  ///< of the new axial force; it is needed with `inverses`
    const Series* known_angle = nullptr;  ///< that of the last step; it is needed for long steps
  };

  struct Response {
    Series turning;  ///< the rate of the angle
    Series axial_force;
    Complex drift;        ///< the mean velocity of the surface
    double pressure = 0;  ///< the uniform one inside, which the layer leaves out
  };

  virtual ~Block() = default;

  virtual void assign(const Setting& setting) = 0;

  /// Sets the layer by which the particle acts on the fluid in `background`. Unless it is
  /// `with_forcing`, it gives only the part that is linear in the background. A learned block
  /// answers as the exact one would to a flow that is off by at most `bound`, in perimeters per
  /// time. `response` may be null.
  ///
  /// The layer has the sign 1. Its double layer is that of (1 − λ)(u − ū), for the velocity u of
  /// the surface and its mean ū, if there is fluid inside.
  virtual void respond(std::span<const Complex> background, bool with_forcing, double bound,
                       Layer& layer, Response* response) = 0;

  /// The velocity of the fluid at the surface, in the last `response` that it gave.
  virtual VectorField surface_velocity(const Response& response) const = 0;

  /// The least distance between two points of the surface that are far apart along it. It is
  /// infinite if the shape has no such neck.
  virtual double neck() const = 0;

  /// The inverse that a network must fill, or null if the block is exact.
  virtual ApproximateInverse* learned_inverse() { return nullptr; }
};

/// The `Block::neck` of a curve with evenly spaced points.
double neck_of(const Curve& curve);

}  // namespace mlarm
