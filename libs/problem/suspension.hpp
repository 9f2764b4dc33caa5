#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "geometry/contact.hpp"
#include "marching/signal.hpp"
#include "particle/kind.hpp"
#include "particle/material.hpp"
#include "problem/flows.hpp"
#include "state/state.hpp"
#include "stokes/walls.hpp"

namespace mlarm {

/// How a periodic domain repeats, and what drives it.
struct Periodicity {
  Lattice lattice;
  bool gives_flux = false;
  Complex forcing = 0;    ///< the flux, or else the pressure drop; see `Throughput`
  double shear_rate = 0;  ///< at which the rows of cells slide
  double row_offset = 0;  ///< how far along x the row above has slid at time 0

  bool operator==(const Periodicity&) const = default;
};

/// A `Variation`, with its motion of the walls at their points.
struct Drive {
  Signal signal;
  Flow flow = {};
  VectorField wall_velocity = {};  ///< empty if no wall moves
  Complex forcing = 0;
  double shear_rate = 0;
};

/// The energy of two points of different membranes at the distance r is H[(δ/r)⁴ − 2(δ/r)²], per
/// length of each (Quaife, Veerapaneni and Young 2019).
struct Adhesion {
  double strength =
      0;               ///< H, the depth of the well: an energy per unit of depth and length squared
  double range = 0;    ///< δ, the distance at which it is deepest
  bool walls = false;  ///< whether membranes stick to walls too

  bool operator==(const Adhesion&) const = default;
};

class Force;

/// A number from 1 for each vesicle, which those of equal material share.
std::vector<std::int64_t> populations_by_material(const std::vector<Material>& materials);

/// Such as "vesicle 3" or "rigid body 1". The index counts the vesicles, and then the `others`.
std::string particle_name(std::size_t vesicles, const std::vector<Particle>& others,
                          std::size_t index);

/// A problem in the form that steppers work with: all that stays the same from step to step.
struct Suspension {
  double viscosity = 1;
  Flow flow = quiescent_flow();
  std::vector<Material> materials;  ///< of the vesicles, and then of the other `particles`
  Walls walls;
  std::vector<Barrier> barriers;    ///< the walls again, for contact
  UnsteadyFlow unsteady_flow = {};  ///< added to `flow`, if there is one
  /// If there is one, it holds the walls, and `walls` is empty.
  std::shared_ptr<const Domain> periodic_domain = nullptr;
  Periodicity periodicity = {};
  std::vector<Drive> drives = {};
  double empty_length = 1;               ///< it stands for a vesicle's perimeter if there is none
  std::vector<Particle> particles = {};  ///< those that are not vesicles
  std::vector<std::shared_ptr<const Force>> forces = {};
  double roughness = 0;                        ///< as in `Problem`
  double pressure_drop = 0;                    ///< of walls that are driven by one
  std::vector<std::int64_t> populations = {};  ///< as in `Vesicles`

  std::size_t vesicle_count() const { return materials.size() - particles.size(); }

  // These take an index into `materials`.
  const Mechanics& mechanics_of(std::size_t particle) const;
  std::string name_of(std::size_t particle) const {
    return particle_name(vesicle_count(), particles, particle);
  }

  /// Appends particles and their materials. The vesicles must all be there.
  void add_particles(const std::vector<Particle>& others);

  const Domain& domain() const { return periodic_domain ? *periodic_domain : walls; }

  /// The lattice changes with time if its rows slide.
  Lattice lattice_at(double time) const;

  Driving driving_at(double time) const;

  /// The first time after this one at which a drive has a corner or a jump, or infinity.
  double next_corner(double time) const;
  bool jumps_at(double time) const;

  /// The whole imposed flow at this time.
  VectorField imposed_flow(double time, const Eigen::ArrayXcd& points) const;

  /// Like `imposed_flow`, but on each of `shapes`, and in the memory that `result` already has.
  void imposed_flow_into(double time, const std::vector<Curve>& shapes,
                         std::vector<VectorField>& result) const;

  /// Sets `walls` and `barriers`, and factorises the walls' equations. The enclosing one is first.
  void set_walls(std::vector<Wall> list, double tolerance = Walls::full_tolerance);

  /// Like `set_walls`, for a periodic domain.
  void set_periodic(const std::vector<Wall>& list, const Periodicity& given, double tolerance);

  /// The distance between the points of the smallest vesicle, if it has `points` of them.
  double finest_spacing(Index points) const;

  /// The least `Material::relaxation_time` of any vesicle.
  double shortest_relaxation_time() const;

  bool has_contrast() const;
};

/// Gap below which contact handling acts, in point spacings. The pressure in a thinner film varies
/// over less than a spacing, so the discrete forces can no longer keep the membranes apart.
inline constexpr double unresolved_gap = 0.25;

/// Ends a step: gives each shape its area, perimeter and even spacing back, and pushes apart those
/// closer than `contact_gap`. Throws StepFailure unless all are then finite and free of crossings.
void settle(const Suspension& suspension, double contact_gap, State& state);

/// Whether a step may end with `shape`, before corrections: it is finite, does not cross itself,
/// and its area and perimeter are within `most_drift` of the material's.
bool is_plausible(const Curve& shape, const Material& material, double most_drift);

}  // namespace mlarm
