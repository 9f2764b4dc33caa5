#pragma once

// Internal: this header may change in any release.

#include "space/particles/equations.hpp"

namespace mlarm::space {

/// A place where two particles are close, with the gap in the problem's units.
struct Film {
  std::size_t first = 0;
  std::size_t second = 0;
  Approach approach;

  double gap() const { return approach.on_second.distance; }
};

/// Those that are thinner than half the smaller radius. The shapes are in the bodies' units.
std::vector<Film> films_between(const std::vector<const Body*>& bodies,
                                const std::vector<Series>& shapes);

/// Lubrication keeps smooth particles apart, but only while the series resolve the film. In a
/// thinner one this force takes over. It grows as the square of the depth below `gap`.
class Contact {
 public:
  /// `rate` is that of the flow which pushes the particles together.
  Contact(const Film& film, const Equations& first, const Equations& second, double gap,
          double rate);

  // The unknowns and the rows are those of the two particles.
  void add_force(const std::array<const Eigen::VectorXd*, 2>& unknowns,
                 const std::array<Equations::Rows*, 2>& rows);
  void add_change(const std::array<const Eigen::VectorXd*, 2>& changes,
                  const std::array<Equations::Rows*, 2>& rows) const;

  /// At the unknowns of the last `add_force`.
  bool pushes() const { return depth_ > 0; }

  std::array<std::size_t, 2> particles;

 private:
  double opening(const std::array<const Eigen::VectorXd*, 2>& unknowns) const;
  void push(double force, const std::array<Equations::Rows*, 2>& rows) const;

  std::array<const Equations*, 2> equations_;
  std::array<Series, 2> directions_;  ///< the gap's derivative by each shape
  double depth_at_rest_;              ///< if the labels' velocities were 0
  double stiffness_;
  double depth_ = 0;
};

}  // namespace mlarm::space
