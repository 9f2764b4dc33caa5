#pragma once

// Internal: this header may change in any release.

#include <memory>
#include <optional>
#include <string>

#include "particle/block.hpp"

// The seam between the stepper and the kinds of particle. Every particle is a closed curve, which
// the stepper keeps as the angle of its tangent and the mean of its points; see
// particle/angle_series.hpp. Its `Material` gives its size at the start.

namespace mlarm {

/// How fast a shape returns to rest. All are 0 for one that cannot deform.
struct Relaxation {
  /// By how much an implicit step of this length divides a change of a term of the angle.
  double damping(Index term, double duration) const {
    const auto k = double(harmonic_of(term));
    return damping_of(term, duration * bending) + duration * capillary * std::max(0.0, k - 2);
  }

  double bending = 0;    ///< harmonic k decays at about k³ times this rate
  double capillary = 0;  ///< and at k times this one
  double slowest = 0;    ///< about a tenth of the rate of the longest waves
};

/// How a particle moves. One object may serve many particles, from several threads.
class Mechanics {
 public:
  virtual ~Mechanics() = default;

  virtual std::unique_ptr<Block> new_block() const = 0;

  /// Makes the least change of `angle` that gives a shape that this particle can have, and traces
  /// that. `index` is for messages. Throws StepFailure.
  virtual void trace(std::size_t index, const Material& material, Series& angle, Index points,
                     Complex center, Traced& traced) const = 0;

  virtual Relaxation relaxation(const Material& /*material*/, double /*viscosity*/) const {
    return {};
  }

  /// The rate at which wrinkles grow, given the axial force of a `Block::Response`.
  virtual double wrinkling(const Series& /*axial_force*/, const Material& /*material*/,
                           double /*viscosity*/) const {
    return 0;
  }

  /// Why the run cannot go on with this shape, as words that follow the particle's name.
  virtual std::optional<std::string> ending(const Curve& /*shape*/) const { return {}; }

  /// Whether two such particles would become one if they touched.
  virtual bool merges() const { return false; }

  /// Whether it can only move and turn.
  virtual bool is_rigid() const { return false; }
};

/// Whether the flow inside a particle can be had from the potentials, which give λ times it.
inline bool holds_fluid(const Material& material) {
  return material.viscosity_contrast >= 0.01 && std::isfinite(material.viscosity_contrast);
}

}  // namespace mlarm
