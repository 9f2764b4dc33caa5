#pragma once

// Internal: this header may change in any release.

#include "space/problem/problem.hpp"

namespace mlarm::space {

/// What is to become of one particle.
struct Placement {
  enum Way {
    kept,
    squeezed,  ///< into a channel, where it keeps its x
    filled,    ///< at a random place
  };

  Way way = kept;
  std::uint64_t seed = 0;
  bool keeps_axis = false;                      ///< unless its neighbours turn it
  std::optional<Eigen::AlignedBox3d> box = {};  ///< that it must lie in
};

/// Whether a particle is too wide for a channel, wherever it lay in it.
bool is_too_wide(const Series& shape, const Domain& domain);

/// The volume of the fluid in a box, or in a period.
double room_in(const Domain& domain, const std::optional<Eigen::AlignedBox3d>& box);

/// Finds the shapes at the start, with gaps of at least 0.03 radii between them.
///
/// The particles begin small and apart, and grow, while they push each other out of the way. Soft
/// ones are deformed only if they would jam otherwise. Returns the share of their volume that they
/// have reached, which is 1 if all went well.
double pack(Problem& problem, const std::vector<Placement>& placements);

}  // namespace mlarm::space
