#pragma once

#include <array>
#include <vector>

#include "geometry/lattice.hpp"
#include "stokes/layer.hpp"
#include "stokes/skeleton_solver.hpp"

namespace mlarm {

/// A wall that stays in place while its surface moves at `velocity`.
struct Wall {
  Curve curve;
  VectorField velocity;
  /// Not 0 for a side of a periodic channel, which goes on for ever: how far it moves along x in
  /// one period. The fluid lies to its left.
  double advance = 0;
};

/// What the fluid exerts on a wall. The torque is about the wall's centroid.
struct WallLoad {
  Complex force;
  double torque = 0;
};

/// What passes through a periodic domain. In a channel only the real parts count.
struct Throughput {
  Complex pressure_drop;  ///< over one period along x, and along y
  Complex flux;           ///< a channel's flow rate, or a cell's mean velocity
};

/// The net force and torque that a particle passes to the fluid, divided by the viscosity.
struct NetForce {
  Complex place;
  Complex force;
  double torque = 0;  ///< about `place`. The particle's layer carries it
};

/// What drives the fluid of a domain at one moment.
struct Driving {
  VectorField wall_velocity = {};  ///< at the points of all walls; empty if they are at rest
  bool gives_flux = false;
  Complex forcing = 0;  ///< the flux, or else the pressure drop divided by the viscosity
  std::vector<NetForce> forces = {};
};

/// The seam between the particles and the space that they move in: the free plane, an enclosed
/// device, a periodic channel or a periodic cell. A domain answers the particles' flow with a flow
/// of its own, which consists of layers on its walls and of a completion.
class Domain {
 public:
  virtual ~Domain() = default;

  struct Solution {
    std::vector<Layer> layers;
    std::vector<Complex> stokeslets;  ///< one for each obstacle
    std::vector<double> rotlets;
    /// In a periodic domain: the strengths of its flows without any singularity.
    std::array<double, 3> plain = {};
    Throughput throughput = {};  ///< at unit viscosity
    NetForce carried = {};       ///< the sum of the particles' forces, about the origin

    void carry(std::span<const NetForce> forces) {
      carried = {};
      for (const NetForce& each : forces) {
        carried.force += each.force;
        carried.torque += each.torque + cross(each.place, each.force);
      }
    }
  };

  /// By how much more than usual its walls magnify the errors of sums. In a long narrow channel
  /// their layers are far stronger than the flow, and cancel each other.
  virtual double magnification() const { return 1; }

  /// Empty unless the domain is periodic.
  virtual Lattice lattice() const { return {}; }

  virtual const std::vector<Curve>& curves() const = 0;
  virtual const std::vector<Side>& sides() const = 0;
  virtual double advance(std::size_t /*wall*/) const { return 0; }  ///< see `Wall::advance`

  /// Where it needs the particles' flow. The points of the walls come first.
  virtual const Eigen::ArrayXcd& points() const = 0;

  /// The steady velocity at the points of the walls.
  virtual const VectorField& velocity() const = 0;

  /// `incident` is the flow at `points()` that the `particles` and the driving's point forces
  /// induce, with all their images.
  virtual void respond(std::span<const Complex> incident, const Dipoles& particles,
                       const Driving& driving, Solution& solution) const = 0;

  /// What `respond_near` needs if the particles, and all points where the flow is wanted, lie
  /// within these discs. It is empty if nothing is to be gained.
  virtual SkeletonSolver::Focus focus_on(std::span<const Disc> /*discs*/) const { return {}; }

  /// Like `respond`, but its layers are true only within those discs. Elsewhere they are rough ones
  /// that give the same flow there, and the same loads.
  virtual void respond_near(const SkeletonSolver::Focus& /*focus*/,
                            std::span<const Complex> incident, const Dipoles& particles,
                            const Driving& driving, Solution& solution) const {
    respond(incident, particles, driving, solution);
  }

  /// Whatever speeds up `complete` at these targets. It may be empty.
  virtual Eigen::MatrixXcd completion_table(const Eigen::ArrayXcd& /*targets*/) const { return {}; }

  /// Adds the part of the solution that its layers leave out.
  virtual void complete(const Solution& solution, const Eigen::ArrayXcd& targets,
                        const Eigen::MatrixXcd& table, VectorField& velocity) const = 0;

  /// The φ′ of that part; see `CloseEvaluation::potential_slope`.
  virtual VectorField completion_slope(const Solution& solution,
                                       const Eigen::ArrayXcd& targets) const = 0;

  virtual void loads_into(const Solution& solution, double viscosity,
                          std::vector<WallLoad>& loads) const = 0;

  /// Whether it is the free plane, which never answers.
  bool is_free() const { return curves().empty() && lattice().empty(); }

  /// The walls as they were given.
  std::vector<Wall> wall_list() const {
    std::vector<Wall> list;
    Index start = 0;
    for (const Curve& curve : curves()) {
      list.push_back({curve, velocity().segment(start, curve.size()), advance(list.size())});
      start += curve.size();
    }
    return list;
  }
};

}  // namespace mlarm
