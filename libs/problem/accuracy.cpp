#include "problem/accuracy.hpp"

#include <algorithm>

namespace mlarm {
namespace {

/// A sum's error is relative to the fastest flow, which in a large device far exceeds the
/// differences of velocity along one vesicle.
double smallness_of_vesicles(const Problem& problem) {
  constexpr double usual_size = 6;  // in perimeters
  const std::optional<Complex> extent = extent_of(problem.flow);
  if (problem.flow.walls.empty() || !extent || problem.particle_count() == 0) return 1;
  const double size = std::max(extent->real(), extent->imag());
  double least = size;
  for (const Material& each : problem.vesicles.materials) least = std::min(least, each.perimeter);
  for (const Particle& each : problem.particles) least = std::min(least, each.material.perimeter);
  return std::clamp(usual_size * least / size, 0.1, 1.0);
}

}  // namespace

Accuracy::Accuracy(double its_tolerance, const Problem& problem)
    : tolerance(its_tolerance), crowd(is_crowd(problem.particle_count())) {
  const double digits = -std::log10(tolerance);
  // Estimates hold less well for long steps on few points, and few vesicles are cheap anyway.
  const double margin = std::min(1.0, std::pow(1e-4 / tolerance, 0.35));
  // A crowd is held only to the rms of its errors, which average out, so its factors are looser.
  error_per_strain = (crowd ? 0.8 : 0.022 * margin) * tolerance;
  residual = (crowd ? 0.5 : 0.01 * margin) * tolerance;
  sum = std::clamp((crowd ? 0.3 : 0.01) * tolerance * smallness_of_vesicles(problem), 1e-10, 3e-4);
  rough_sum = sum * (crowd ? 30 : 10);
  walls = std::max(1e-3 * sum, Walls::full_tolerance);  // long walls magnify it
  zone = (crowd ? 0.6 : 1.2) + 0.37 * digits;
  shape_tail = (crowd ? 1 : 0.2 * margin) * tolerance;
  flow_tail = (crowd ? 6 : 0.4 * margin) * tolerance;
  pull_tail = (crowd ? 0.032 : 1e3) * std::sqrt(tolerance);
  neck = (crowd ? 0.7 : 1.2) + 0.37 * digits;
  film = crowd ? 0.03 : 0.1;
  contact_gap = crowd ? std::min(3 * tolerance, 5e-3) : margin * tolerance;
  // The noise of a loose coupled solve would drown what a fifth order gains.
  most_order = crowd && tolerance > 1e-4 ? 4 : highest_order;
  most_points = 1024;
  film_points = std::min(most_points, Index((crowd ? 0.115 : 0.25) / contact_gap));
  wall_points = std::max<Index>(16, Index((crowd ? 5 : 8) * digits));
  wall_spacings = crowd ? 2 : 1.5;
  wall_fineness = std::max(1.0, digits / 4);
  blocks = tolerance >= 1e-3 ? Precision::float32 : Precision::float64;
}

double Accuracy::step_error(double strain) const {
  // A run of little strain has the whole tolerance to spend, on a few dozen steps.
  constexpr double least_strain = 0.02;
  return error_per_strain * std::max(strain, least_strain);
}

}  // namespace mlarm
