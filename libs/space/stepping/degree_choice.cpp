#include "space/stepping/degree_choice.hpp"

namespace mlarm::space {

DegreeVerdict judge_degree(const Body& body, const Motion& motion, const Eigen::VectorXd& unknowns,
                           const Accuracy& accuracy, double strain, double rate, double gap) {
  const Samples samples(motion.shape, Grid::plain(body.degree));
  // A shape with a centre of symmetry has only odd degrees, so a tail must have two.
  const auto tail_at = [&](Index degree) {
    const double film = thinnest_film(degree) / std::max(gap, accuracy.contact_gap);
    if (body.kind() == Kind::rigid) {
      const Series force = Series::Map(unknowns.data(), motion.shape.rows(), 3);
      const double slip = size_from(force, degree - 1) / double(2 * degree + 1);
      return std::max(film, slip > 0 ? slip / (accuracy.force_tail * rate) : 0);
    }
    // The bound grows with the strain, and a little of that is kept for the errors that add up.
    const double allowed =
        std::min(accuracy.shape_tail * std::pow(std::max(1.0, strain), 0.7), 0.1 * gap);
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
  // The rough run must hold them too.
  Index degree = std::max(accuracy.least_degree, Accuracy::rough_degrees + 1);
  while (degree - Accuracy::rough_degrees < own &&
         left_out(degree - Accuracy::rough_degrees) > allowed)
    degree += 2;
  return std::min(degree, accuracy.highest_degree);
}

Index raised_degree(Index degree, double tail, const Accuracy& accuracy) {
  // Each change costs a factorisation, so high degrees rise by more at once.
  const Index rise = degree >= 15 || tail > 3 ? 4 : 2;
  return std::min(degree + rise, accuracy.highest_degree);
}

}  // namespace mlarm::space
