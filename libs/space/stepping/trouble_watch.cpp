#include "space/stepping/trouble_watch.hpp"

#include "space/particles/measures.hpp"
#include "support/error.hpp"

namespace mlarm::space {
namespace {

/// How fast the wrinkles grow that are too fine for any degree; negative if they fade. A wave of
/// number k is driven by the compression, and held back by bending and by the shell's curvature.
double wrinkling_rate(const Track& track) {
  constexpr double k = 48;  // just beyond the default's highest degree
  const Body& body = *track.body;
  const Material& material = body.law.material;
  const Index tensions = body.law.has_tension() ? count_of(body.degree - 1) : 0;
  const double compression = greatest_compression(body, track.shape(Weights::Ones(1)),
                                                  track.unknowns.col(0).tail(tensions));
  const double bending = material.bending_rigidity;
  return (compression * k * k - bending * std::pow(k, 4) - 2 * material.shear_modulus) /
         (2 * k * (1 + material.viscosity_contrast));
}

}  // namespace

Trouble lack_of_degrees(const std::string& particle, const Stepper& stepper) {
  return {
      "the degree is too low",
      fmt::format(
          "from t = {:.3g} on, {} needs more than degree {}, so the tolerance may not hold. Loosen "
          "time.tolerance, or raise the degree under numerics",
          stepper.time(), particle, stepper.accuracy().highest_degree)};
}

TroubleWatch::TroubleWatch(const Problem& problem)
    : wrinkles(problem.particles.size(), 0), problem_(&problem) {
  for (const Particle& particle : problem.particles)
    first_waists_.push_back(particle.kind == Kind::drop ? waist_of(particle.shape) : 1);
}

void TroubleWatch::check_drop(std::size_t i, const Series& shape, double time) const {
  constexpr double thinnest_waist = 0.6;  // no steady drop has a waist at all
  constexpr double longest = 6;           // semi-axis, in radii; steady drops stay below 5
  const double length = Moments(shape).semi_axes[0];
  const char* cause = length > longest ? "it is six times as long as the round drop"
                      : length > 1.5 && waist_of(shape) < thinnest_waist * first_waists_[i]
                          ? "its waist is pinching off"
                          : nullptr;
  if (cause != nullptr)
    throw RunFailure(time, fmt::format("{} would break: {}", problem_->name_of(i), cause));
}

std::vector<Trouble> TroubleWatch::after_step(const Stepper& stepper, const Doubts& doubts) {
  constexpr double most_e_folds = 10;
  const History& history = stepper.history;
  const double time = stepper.time();
  std::vector<Trouble> troubles;
  for (std::size_t i = 0; i < history.tracks.size(); ++i) {
    const Track& track = history.tracks[i];
    if (track.body->kind() == Kind::drop) check_drop(i, track.shape(Weights::Ones(1)), time);
    if (!is_elastic(track.body->kind())) continue;
    wrinkles[i] = std::max(0.0, wrinkles[i] + (time - history.times[1]) * wrinkling_rate(track));
    if (wrinkles[i] <= most_e_folds) continue;
    troubles.push_back(
        {"a membrane wrinkles",
         fmt::format("by t = {:.3g}, {} is compressed, and would fold more finely than any degree "
                     "can follow. "
                     "The result does not converge, unless the bending_rigidity is greater",
                     time, problem_->name_of(i))});
  }
  if (doubts.lacks_degrees)
    troubles.push_back(lack_of_degrees(problem_->name_of(*doubts.lacks_degrees), stepper));
  if (doubts.too_thin) {
    troubles.push_back(
        {"a particle is too thin",
         fmt::format("at t = {:.3g}, two sides of {} are so close that the tolerance may not hold",
                     time, problem_->name_of(*doubts.too_thin))});
  }
  if (doubts.has_contact) {
    troubles.push_back(
        {"particles touch", fmt::format("at t = {:.3g}, a film is thinner than {:.2g} radii, which "
                                        "the highest degree cannot resolve. The "
                                        "surfaces are held apart, so the tolerance may not hold",
                                        time, stepper.accuracy().contact_gap)});
  }
  return troubles;
}

}  // namespace mlarm::space
