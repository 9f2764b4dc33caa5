#include "problem/accuracy.hpp"

#include <algorithm>

#include "problem/rigid_gaps.hpp"

// A factor without a derivation here was set by sweeps of the tolerance on single cells, pairs,
// capillaries and slits, so that the error stays several times below the contract. After changing
// one, run studies/contract.py and studies/robustness.py.

namespace mlarm {
namespace {

/// However loose the tolerance, the sums' noise must not swamp the estimates of a step's error.
constexpr double loosest_sum = 3e-4;

/// At d spacings from a curve the trapezoid rule errs by exp(−2πd), so a digit takes ln 10/2π.
constexpr double spacings_per_digit = 0.37;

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

double rigid_share(const Problem& problem) {
  return double(rigid_places(0, problem.particles).size()) /
         double(std::max<std::size_t>(1, problem.particle_count()));
}

}  // namespace

double looseness_of(std::size_t particles) {
  constexpr double few = 10;
  constexpr double many = 40;
  return std::log(std::clamp(double(particles), few, many) / few) / std::log(many / few);
}

Accuracy::Accuracy(double its_tolerance, const Problem& problem)
    : tolerance(its_tolerance), crowd(is_crowd(problem.particle_count())) {
  const double digits = -std::log10(tolerance);
  const double count = double(problem.particle_count());
  // Rigid bodies cannot yield, so they turn errors of the flow in their films into motion.
  const double looseness =
      looseness_of(problem.particle_count()) * (1 - 0.25 * rigid_share(problem));
  // A large crowd is costly, and its root mean square varies little, so it needs less of a margin.
  const auto between = [&](double few, double many) {
    return few * std::pow(many / few, looseness);
  };
  // Estimates hold less well for long steps on few points, and few vesicles are cheap anyway.
  const double margin = std::min(1.0, std::pow(1e-4 / tolerance, 0.35));

  // The steps and the coupled solve add an error in each unit of strain. For a few particles each
  // gets only a hundredth or two of the bound, because the flow may magnify it afterwards.
  error_per_strain = between(0.022 * margin, 0.8) * tolerance;
  residual = between(0.01 * margin, 0.7) * tolerance;
  block_residual = between(0.1, 1);
  guess_damping = crowd ? 0.25 : 0;

  // The sums are as exact as that residual. Those within GMRES only find a correction to it, so
  // they may be rougher. The forces in a rigid film are large and nearly cancel, so those may not.
  sum = std::clamp(between(0.01, 0.3) * tolerance * smallness_of_vesicles(problem), 1e-10,
                   loosest_sum);
  rough_sum = sum * between(10, 30);
  // The bound of a series is for the worst place, and far above its root mean square error.
  relaxation = between(0.01, 1) * smallness_of_vesicles(problem);
  film_sum = std::max(1e-2 * sum, 1e-10);
  walls = std::max(1e-3 * sum, Walls::full_tolerance);  // long walls magnify it
  zone = between(1.2, 0.6) + spacings_per_digit * digits;

  // The highest harmonics that the points hold stand for those that they lack, which are smaller.
  shape_tail = between(0.2 * margin, 1) * tolerance;
  flow_tail = between(0.4 * margin, 6) * tolerance;
  axial_tail = between(1e3, 0.042) * std::sqrt(tolerance);  // in effect, it binds only in a crowd
  // Each change of the points jolts the shape, so a borderline case keeps those that it has.
  ease = between(0.5, 0.7);
  // A block sums over its own curve by the plain rule, so a neck must be as wide as the zone. The
  // sums between two curves are corrected, so their film may be far thinner than a spacing.
  neck = between(1.2, 0.7) + spacings_per_digit * digits;
  film = between(0.1, 0.03);
  force_e_folds = std::max(2.0, -std::log(tolerance) - between(1, 3.5));

  // To push two curves apart moves them by up to this gap, so it counts as an error of that size.
  contact_gap = between(margin * tolerance, std::min(3 * tolerance, 5e-3));
  // The most points resolve a film of 5e-5 perimeters.
  least_film = std::max(5e-5, 0.02 * tolerance);
  // The noise of a loose coupled solve would drown what a fifth order gains.
  most_order = looseness > 0.5 && tolerance > 1e-4 ? 4 : highest_order;
  most_points = 1024;  // a block's matrix grows as the square, and its factors cost the cube
  // With these, a film as thin as the contact gap is a quarter to a seventh of a spacing.
  film_points = std::min(most_points, Index(between(0.25, 0.14) / contact_gap));
  // The quadrature on a wall converges exponentially, so its points grow with the digits.
  wall_points = std::max<Index>(16, Index(between(8, 5) * digits));
  wall_spacings = between(1.5, 2);
  wall_fineness = std::max(1.0, digits / 4);
  // Single precision keeps seven digits, of which the conditioning of a block takes several.
  blocks = tolerance >= 1e-3 ? Precision::float32 : Precision::float64;
  // Errors begin to outgrow the bound at about this strain. A small crowd has more of a margin.
  promised_strain =
      crowd ? std::round(std::max(3.0, 120 / count)) : std::numeric_limits<double>::infinity();
  // A large crowd's errors are too near the bound for a rough run to vouch for them.
  is_watched = looseness_of(problem.particle_count()) < 1;
}

Accuracy Accuracy::for_domain(const Domain& domain) const {
  constexpr double tightest_sum = 1e-12;  // rounding allows no better
  Accuracy tighter = *this;
  for (double* bound : {&tighter.sum, &tighter.rough_sum, &tighter.film_sum})
    *bound = std::max(tightest_sum, *bound / domain.magnification());
  tighter.relaxation /= domain.magnification();
  return tighter;
}

Accuracy Accuracy::roughened() const {
  constexpr double factor = 20;  // it then takes about half of the steps, on fewer points
  Accuracy rough = *this;
  for (double* bound : {&rough.error_per_strain, &rough.residual, &rough.shape_tail,
                        &rough.flow_tail, &rough.axial_tail, &rough.tolerance}) {
    *bound *= factor;
  }
  const double digits = std::log10(factor);
  rough.zone -= spacings_per_digit * digits;
  rough.neck -= spacings_per_digit * digits;
  rough.force_e_folds = std::max(2.0, force_e_folds - std::log(factor));
  rough.most_step_strain *= 1.5;  // or else the two runs would share the errors of such steps
  rough.blocks = rough.tolerance >= 1e-3 ? Precision::float32 : blocks;
  rough.sum = std::min(factor * sum, loosest_sum);
  rough.rough_sum *= rough.sum / sum;
  rough.film_sum *= rough.sum / sum;
  return rough;
}

double Accuracy::least_strain(double strain, std::int64_t steps) const {
  constexpr double at_first = 0.02;
  constexpr double share = 0.1;  // of the bound, which is spent whenever the steps grow e-fold
  // Without a limit, steps that noise has cut short would make the next ones shorter still.
  return std::clamp(share * allowed_after(strain) / error_per_strain / double(steps + 1),
                    at_first / 10, at_first);
}

}  // namespace mlarm
