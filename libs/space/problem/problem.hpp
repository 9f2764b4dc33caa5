#pragma once

// Internal: this header may change in any release.

#include "space/domains/domain.hpp"
#include "space/particles/refinement.hpp"

namespace mlarm::space {

/// A frame at the time of a jump shows the flow before it.
inline double just_before(double time) { return std::nextafter(time, 0.0); }

/// The imposed flow. Outside a channel it is u = rate(t) · pattern · x + stream(t), and the pattern
/// has no trace.
struct Flow {
  Tensor gradient_at(double time) const { return rate.at(time) * pattern; }
  Vector stream_at(double time) const {
    return {stream[0].at(time), stream[1].at(time), stream[2].at(time)};
  }

  Tensor pattern = Tensor::Zero();
  Signal rate = {.mean = 1};  ///< in a channel, the flow rate or the pressure drop
  bool has_pressure_drop = false;
  std::array<Signal, 3> stream = {};  ///< in a box, the mean velocity
};

/// Particles in Stokes flow.
struct Problem {
  /// All that may vary with time.
  std::vector<const Signal*> signals() const;

  /// In bulk shear, its rows have slid.
  Domain domain_at(double time) const;

  /// Of a channel: the factor of `Poiseuille`'s flow, for each unit of the flow's `rate`.
  double poiseuille_factor() const;

  /// The greatest gradient of the imposed flow for each unit of its `rate`. In a channel it is the
  /// root mean square over a sphere.
  double gradient_met(const Vector& center, double radius) const;

  /// What sinking adds to the rate of strain: the number of its own circumferences that the fastest
  /// particle would sink if it were a rigid sphere.
  double sinking_strain_rate() const;

  /// The contract then bounds the root mean square of the particles' errors, up to this strain.
  static constexpr double crowd_horizon = 3;
  static constexpr std::size_t most_without_crowd = 10;
  bool is_crowd() const { return particles.size() > most_without_crowd; }

  /// About the fastest rate at which the flow, gravity or tweezers ever drive a particle.
  double driving_rate() const;

  /// As a config names it, such as `capsules[0]`.
  std::string name_of(std::size_t particle) const;

  double viscosity = 1;
  Flow flow = {};
  Vector gravity = Vector::Zero();
  Domain domain = {};
  std::vector<Particle> particles = {};  ///< in the order of `all_kinds`
};

struct Settings {
  static constexpr Index least_degree = 5;
  static constexpr Index most_degree = 63;

  double end = 0;
  double tolerance = 1e-3;
  std::optional<double> save_every = {};
  std::optional<double> longest_step = {};
  /// A step costs the fifth power of the degree, and at this one takes about a second.
  Index highest_degree = 39;
  std::optional<Index> fixed_degree = {};
  bool cuda = false;     ///< for the direct sums
  Refiner refiner = {};  ///< it is used only if the run `can_be_refined`
};

/// Whether the run is of one red cell or capsule in an unbounded fluid, without weight or
/// spontaneous curvature, and chooses its own degree.
bool can_be_refined(const Problem& problem, const Settings& settings);

}  // namespace mlarm::space
