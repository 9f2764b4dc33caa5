#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "particle/material.hpp"

namespace mlarm {

class Mechanics;

/// A kind of particle other than vesicles: its keys in a config, its mechanics and its output.
struct ParticleKind {
  struct Key {
    std::string name;
    std::optional<double> usual;  ///< without one the key is required
    double least;
    double most;
  };

  /// A column of the kind's table in `analyze`.
  struct Column {
    std::string name;
    std::function<double(const Curve&)> of_shape;
    double period = 0;  ///< of an angle in degrees that turns with the points; tables unwrap it
  };

  std::string group;  ///< its name in a config, in a run file and in `analyze`
  std::string noun;   ///< for one of them
  /// Every kind also has `excess_density`. A `viscosity_contrast` is infinite if it is not a key.
  std::vector<Key> keys;
  std::vector<Column> columns;
  /// From a shape with evenly spaced points, and the values of the keys.
  std::function<std::shared_ptr<const Mechanics>(const Curve&, const std::vector<double>&)>
      mechanics;
};

using Properties = std::map<std::string, double>;

/// A particle of one of those kinds, at the start of a run.
struct Particle {
  /// `outline` is smooth and counter-clockwise. Throws KeyError.
  Particle(const ParticleKind& its_kind, const Curve& outline, const Properties& properties = {});

  /// A copy with its centroid at `center`, turned by `angle` radians about that.
  Particle placed(Complex center, double angle = 0) const;

  const ParticleKind* kind;
  Curve shape;                 ///< on ample, evenly spaced points
  Material material;           ///< its size, contrast and excess density; it has no rigidity
  std::vector<double> values;  ///< of the kind's keys
  std::shared_ptr<const Mechanics> mechanics;
};

/// The outline of an ellipse about the origin, whose first point is on the first semi-axis, along
/// x.
Curve ellipse_outline(double along_x, double along_y);

}  // namespace mlarm
