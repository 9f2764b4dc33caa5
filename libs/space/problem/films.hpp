#pragma once

// Internal: this header may change in any release.

#include "space/domains/domain.hpp"

namespace mlarm::space {

/// A place where a particle is close to another, to an image, or to a wall.
struct Film {
  static constexpr std::size_t wall = -1;

  std::size_t first = 0;
  std::size_t second = 0;
  Label on_first, on_second;
  Vector normal;  ///< from the second to the first
  double gap = 0;
  double area = 0;  ///< that this place of a cushion stands for. The narrowest places have none
};

/// How close surfaces may come.
///
/// Lubrication keeps smooth particles apart, but only while their series resolve the film. In the
/// narrowest places of a thinner film, a force takes over. Where the tolerance has room for it, a
/// cushion comes before that: a pressure on all of a film that is thinner than a part of the
/// allowed error. It spares the high degrees that such a film would need.
struct FilmRule {
  struct Member {
    double radius = 0;
    bool is_rigid = false;
  };

  // These are lengths. A pair without a cushion has one of 0.
  double cushion_of(std::size_t first, std::size_t second) const;
  double contact_gap_of(std::size_t first, std::size_t second) const;

  /// Rigid surfaces do not yield, and their paths hang on the thinnest films.
  bool is_hard(std::size_t first, std::size_t second) const {
    return members[first].is_rigid && (second == Film::wall || members[second].is_rigid);
  }

  std::vector<Member> members;
  double contact_gap = 0;  ///< these two are in radii
  double cushion = 0;
  bool cushions_all = false;  ///< otherwise walls and hard pairs have none
};

/// A particle's thinnest films, in its own radii. Those above ½ count as infinite.
struct Gaps {
  double bare = std::numeric_limits<double>::infinity();
  double cushioned = bare;
};

struct Films {
  std::vector<Film> places;  ///< where a force acts, or soon may
  std::vector<Gaps> gaps;
};

/// The shapes are in the problem's units.
Films find_films(const std::vector<Series>& shapes, const Domain& domain, const FilmRule& rule,
                 bool with_cushions);

}  // namespace mlarm::space
