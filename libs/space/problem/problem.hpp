#pragma once

// Internal: this header may change in any release.

#include "space/particles/particle.hpp"

namespace mlarm::space {

/// The imposed flow u = rate(t) · pattern · x. The pattern has no trace.
struct Flow {
  Tensor gradient_at(double time) const { return rate.at(time) * pattern; }

  Tensor pattern = Tensor::Zero();
  Signal rate = {.mean = 1};
};

/// Particles in unbounded Stokes flow.
struct Problem {
  /// All that may vary with time.
  std::vector<const Signal*> signals() const;

  /// The rate at which strain builds up. It is the flow's greatest gradient, plus the number of its
  /// own circumferences that the fastest particle would sink if it were a rigid sphere.
  double strain_rate(double time) const;

  /// About the fastest rate at which the flow, gravity or tweezers ever drive a particle.
  double driving_rate() const;

  /// As a config names it, such as `capsules[0]`.
  std::string name_of(std::size_t particle) const;

  double viscosity = 1;
  Flow flow = {};
  Vector gravity = Vector::Zero();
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
};

}  // namespace mlarm::space
