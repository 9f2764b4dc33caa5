#include "space/stepping/degree_choice.hpp"

namespace mlarm::space {

DegreeVerdict judge_degree(const Body& body, const Motion& motion, const Eigen::VectorXd& unknowns,
                           const Accuracy& accuracy, double strain, double rate, Gaps gaps) {
  const Samples samples(motion.shape, Grid::plain(body.degree));
  // A shape with a centre of symmetry has only odd degrees, so a tail must have two.
  const auto tail_at = [&](Index degree) {
    const double film =
        thinnest_film(degree) / std::min(std::max(gaps.bare, accuracy.contact_gap),
                                         std::max(gaps.cushioned, accuracy.cushion));
    if (body.kind() == Kind::rigid) {
      // The resistance of a rigid film errs by about 8 exp(−2.4 p √gap).
      const double waves = (0.5 - std::log(accuracy.tolerance)) / 2.4;
      const double resistance =
          degree < accuracy.highest_degree ? std::pow(waves / double(degree), 2) / gaps.bare : 0;
      const Series force = Series::Map(unknowns.data(), motion.shape.rows(), 3);
      const double slip = size_from(force, degree - 1) / double(2 * degree + 1);
      return std::max({film, resistance, slip > 0 ? slip / (accuracy.force_tail * rate) : 0});
    }
    // The bound grows with the strain, and a little of that is kept for the errors that add up.
    const double allowed =
        std::min(accuracy.shape_tail * std::pow(std::max(1.0, strain), 0.7), 0.1 * gaps.bare);
    const double along = size_from(motion.shape, degree - 1);
    return std::max(film,
                    std::max(normal_tail(samples, motion.shape, degree - 1), along) / allowed);
  };
  return {tail_at(body.degree), tail_at(body.degree - 2)};
}

Index starting_degree(const Particle& particle, const Accuracy& accuracy) {
  const Index own = std::max(degree_of(particle.shape), degree_of(particle.rest));
  const Samples samples(particle.shape, Grid::fine(own));
  const double allowed = 0.1 * accuracy.bound(0) * Moments(particle.shape).radius();
  const auto left_out = [&](Index degree) {
    return std::max(normal_tail(samples, with_degree(particle.shape, own), degree + 1),
                    size_from(particle.rest, degree + 1));
  };
  // The rough run must hold them too. A crowd has none, but needs the same room above its rest
  // shapes.
  const auto holds = [&](Index degree) {
    const Index rough = degree - Accuracy::rough_degrees;
    if (!accuracy.is_crowd) return rough >= own || left_out(rough) <= allowed;
    return size_from(particle.rest, rough + 1) <= allowed &&
           (degree >= own || left_out(degree) <= 0.1 * allowed);
  };
  Index degree = std::max(accuracy.least_degree, Accuracy::rough_degrees + 1);
  while (!holds(degree)) degree += 2;
  return std::min(degree, accuracy.highest_degree);
}

Index first_degree(const Particle& particle, Index least, const Accuracy& accuracy) {
  const double digits = -std::log10(accuracy.tolerance) - 2;
  // The series converge slowly if a flat shape must bend without stretching.
  const bool locks = MembraneLaw(particle.kind, particle.material).compliance > 0 &&
                     Moments(particle.shape).reduced_volume() < 0.85;
  const double per_digit = particle.kind == Kind::rigid     ? 0
                           : locks                          ? 10
                           : particle.kind == Kind::vesicle ? 3
                                                            : 1;
  return std::min(accuracy.highest_degree,
                  least + 2 * Index(std::min(per_digit * digits / 2 + 0.25, 7.0)));
}

Index raised_degree(Index degree, double tail, const Accuracy& accuracy) {
  // Each change costs a factorisation, so high degrees rise by more at once.
  const Index rise = degree >= 15 || tail > 3 ? 4 : 2;
  return std::min(degree + rise, accuracy.highest_degree);
}

}  // namespace mlarm::space
