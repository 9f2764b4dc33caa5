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
  for (const Signal& each : flow.stream) all.push_back(&each);
  for (const Particle& particle : particles) {
    if (particle.pull) all.push_back(&particle.pull->force);
  }
  return all;
}

Domain Problem::domain_at(double time) const {
  Domain now = domain;
  if (domain.kind == Domain::box)
    now.row_offset += flow.pattern(0, 1) * domain.size.y() * flow.rate.integral(time);
  return now;
}

double Problem::poiseuille_factor() const {
  return 1 /
         (flow.has_pressure_drop ? viscosity * domain.size.x() : Poiseuille{domain}.flow_rate());
}

double Problem::gradient_met(const Vector& center, double radius) const {
  if (!domain.is_channel()) return flow.pattern.operatorNorm();
  double sum = 0;
  for (const Vector& way : {Vector(0, 1, 0), {0, -1, 0}, {0, 0, 1}, {0, 0, -1}})
    sum +=
        Poiseuille{domain}.at(center + std::sqrt(2.0 / 3) * radius * way).tail<2>().squaredNorm();
  return poiseuille_factor() * std::sqrt(sum / 4);
}

double Problem::sinking_strain_rate() const { return sinking_rate(*this) / (2 * pi); }

double Problem::driving_rate() const {
  Index narrow = 0;  // a channel's flow is steepest in the middle of its wider side
  const double half = domain.size.tail<2>().minCoeff(&narrow) / 2;
  double rate = std::max(greatest_of(flow.rate) * gradient_met(half * Vector::Unit(1 + narrow), 0),
                         sinking_rate(*this));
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

bool can_be_refined(const Problem& problem, const Settings& settings) {
  if (problem.particles.size() != 1 || problem.domain.kind != Domain::unbounded) return false;
  const Particle& only = problem.particles[0];
  return is_elastic(only.kind) && only.material.spontaneous_curvature == 0 &&
         problem.sinking_strain_rate() == 0 && !settings.fixed_degree;
}

}  // namespace mlarm::space
