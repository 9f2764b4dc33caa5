#include "simulation/verifier.hpp"

#include <fmt/format.h>

#include "geometry/measures.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "stokes/multipole_sum.hpp"

namespace mlarm {

void Verifier::compare(const State& before, const State& after, double duration) {
  constexpr int pieces = 4;  // puts the yardstick's own error well below a second-order run's
  State exact;
  exact.time = before.time;
  exact.shapes = before.shapes;
  exact.background = before.background;
  try {
    const AutomaticSum sum(ImplicitSettings().tolerance);
    const ImplicitSolver solver(suspension_, sum, {});
    for (int piece = 0; piece < pieces; ++piece) exact = advance(solver, exact, duration / pieces);
  } catch (const std::exception& failure) {  // it also needs far more memory than the run
    if (failures_++ == 0) first_failure_ = failure.what();
    return;
  }
  for (std::size_t i = 0; i < exact.shapes.size(); ++i) {
    const double length = suspension_.materials[i].perimeter;
    const ScalarField error = magnitude(after.shapes[i] - exact.shapes[i]) / length;
    const VectorField motion = (exact.shapes[i] - before.shapes[i]) / length;
    squared_error_ += error.square().sum();
    squared_motion_ += (motion - motion.mean()).abs2().sum();
    worst_point_ = std::max(worst_point_, error.maxCoeff());
    worst_centroid_ = std::max(
        worst_centroid_, magnitude(centroid(after.shapes[i]) - centroid(exact.shapes[i])) / length);
  }
  ++samples_;
}

double Verifier::relative_error() const {
  return squared_motion_ > 0 ? std::sqrt(squared_error_ / squared_motion_) : 0;
}

std::string Verifier::report() const {
  std::string text = "verified no step against the implicit solver";
  if (samples_ > 0) {
    text = fmt::format(
        "verified {} steps against the implicit solver: error {:.2g} % of the membranes' motion "
        "(rms); in one step at worst {:.2g} perimeters at a point, {:.2g} at a centroid",
        samples_, 100 * relative_error(), worst_point_, worst_centroid_);
  }
  if (failures_ == 0) return text;
  return text + fmt::format(
                    "\nwarning: --verify could not check {} of its {} steps, because the implicit "
                    "solver failed on them ({}). The run is complete, but may be under-resolved",
                    failures_, failures_ + samples_, first_failure_);
}

}  // namespace mlarm
