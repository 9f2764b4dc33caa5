#pragma once

#include "problem/device.hpp"
#include "problem/fill.hpp"

namespace mlarm {

inline constexpr Index original_points = 512;

/// An outline as a problem holds it, and on all the points that it needs.
struct Original {
  Curve coarse;
  Curve fine;
};

/// The vesicles at the start of a run. All shapes have the same number of points.
struct Vesicles {
  std::vector<Curve> shapes;
  std::vector<Material> materials;
  /// Error control starts from the fine curve of each shape that is still one of these.
  std::vector<Original> originals = {};
  /// The population of each, from 1. Unless all have one, those of equal material count as one.
  std::vector<std::int64_t> populations = {};
};

/// What is to be simulated. It is a plain value: copy it and change it freely. A run checks it.
struct Problem {
  /// Adds an ellipse of the material's perimeter and reduced area. Its long axis is at `angle`
  /// radians from x.
  void add_ellipse(Complex center, double angle = 0, const Material& material = {});

  /// Adds the smooth curve through these points, which go once round it. It keeps its own perimeter
  /// and reduced area, and takes only its rigidity and contrast from `material`.
  void add_outline(const Eigen::ArrayXcd& outline, Material material = {});

  /// Those of the vesicles' shapes, or `points` if there are none.
  Index shape_points() const {
    return vesicles.shapes.empty() ? points : vesicles.shapes[0].size();
  }

  std::size_t particle_count() const { return vesicles.shapes.size() + particles.size(); }

  /// The shapes of the vesicles, and then those of the other particles on a few dozen points.
  std::vector<Curve> rough_shapes() const;

  double viscosity = 1;  ///< of the fluid outside the vesicles
  FlowConfig flow = {};
  Vesicles vesicles = {};
  Index points = 32;  ///< on each vesicle that is added from now on
  /// Those that are not vesicles. Keep each kind together, in the order of `particle_kinds`.
  std::vector<Particle> particles = {};
  Eigen::ArrayXcd tracers = {};  ///< points that follow the fluid
  Complex gravity = 0;
  std::optional<Adhesion> adhesion = {};
  /// The least gap between a rigid body and a wall or another one. Contact there only pushes.
  double roughness = 0;
};

/// Adds ellipses of one material. Throws KeyError if `points` are too few for their shape.
void add_ellipses(const Material& material, const std::vector<Placement>& placements, Index points,
                  Vesicles& vesicles);

/// The state at time 0, without its tension and flow, which a `Simulation` finds.
State starting_state(const Vesicles& vesicles, std::size_t walls);

}  // namespace mlarm
