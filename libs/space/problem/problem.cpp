#include "space/problem/problem.hpp"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>

#include "space/surface/samples.hpp"

namespace mlarm::space {
namespace {

double radius_of(const Particle& particle) {
  return std::cbrt(volume_of(particle.shape) * 3 / (4 * pi));
}

/// Stokes's speed over the radius, for the particle that has the greatest.
double sinking_rate(const Problem& problem) {
  double rate = 0;
  for (const Particle& particle : problem.particles) {
    const double weight = std::abs(particle.material.excess_density) * problem.gravity.norm();
    if (weight > 0)
      rate = std::max(rate, 2.0 / 9 * weight * radius_of(particle) / problem.viscosity);
  }
  return rate;
}

double greatest_of(const Signal& signal) {
  return std::max(std::abs(signal.typical()), std::abs(signal.mean) + std::abs(signal.amplitude));
}

}  // namespace

std::vector<const Signal*> Problem::signals() const {
  std::vector<const Signal*> all{&flow.rate};
  for (const Particle& particle : particles) {
    if (particle.pull) all.push_back(&particle.pull->force);
  }
  return all;
}

double Problem::strain_rate(double time) const {
  return flow.gradient_at(time).operatorNorm() + sinking_rate(*this) / (2 * pi);
}

double Problem::driving_rate() const {
  double rate = std::max(greatest_of(flow.rate) * flow.pattern.operatorNorm(), sinking_rate(*this));
  for (const Particle& particle : particles) {
    if (!particle.pull) continue;
    const double drag = 6 * pi * viscosity * std::pow(radius_of(particle), 2);
    rate = std::max(rate, greatest_of(particle.pull->force) / drag);
  }
  return rate;
}

std::string Problem::name_of(std::size_t particle) const {
  const Kind kind = particles[particle].kind;
  const auto first = std::ranges::find(particles, kind, &Particle::kind) - particles.begin();
  return fmt::format("{}[{}]", group_of(kind), particle - first);
}

}  // namespace mlarm::space
