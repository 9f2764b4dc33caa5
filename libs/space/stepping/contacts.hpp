#pragma once

// Internal: this header may change in any release.

#include "space/particles/equations.hpp"
#include "space/problem/films.hpp"

namespace mlarm::space {

/// The forces of a `FilmRule` in a step. Each grows as d²/(d + onset) with the depth d below its
/// gap, which is linear in the unknowns. It so begins smoothly, and is then nearly linear, which
/// Newton's method needs.
class Contacts {
 public:
  Contacts() = default;
  /// `rate` is that of the flow which pushes the particles together.
  Contacts(const std::vector<Film>& films, const FilmRule& rule,
           const std::vector<std::unique_ptr<Equations>>& equations, double rate);

  bool are_none() const { return sides_.empty(); }

  /// On each particle, in its own units. There are none if there is no film.
  std::vector<Series> forces(const std::vector<Eigen::VectorXd>& unknowns);

  // These two are at the unknowns of the last `forces`.
  std::vector<Series> changes(const std::vector<Eigen::VectorXd>& of_unknowns) const;
  /// How many particles are pushed where the tolerance has no room for that.
  std::size_t held_apart() const;

 private:
  /// The films of one particle.
  struct Side {
    const Equations* equations = nullptr;
    std::vector<Index> films = {};
    Fields harmonics = {};   ///< at each film
    Points directions = {};  ///< the gap's derivative by the position there
  };

  template <typename Moves>
  Eigen::ArrayXd openings(const Moves& moves) const;
  Eigen::ArrayXd step_openings(const std::vector<Eigen::VectorXd>& unknowns) const;
  std::vector<Series> spread(const Eigen::ArrayXd& pushes) const;

  std::vector<Side> sides_;
  Eigen::ArrayXd depths_at_rest_;  ///< if the labels' velocities were 0
  Eigen::ArrayXd stiffnesses_, onsets_, depths_;
  std::vector<bool> are_doubtful_;
};

}  // namespace mlarm::space
