#pragma once

// Internal: this header may change in any release.

#include <span>

#include "space/stokes/layer_rows.hpp"
#include "space/stokes/window.hpp"

namespace mlarm::space {

/// A row for each source: its position, its force, and in a table of 12 columns the entries of its
/// stress, as in kernels.hpp. They are in the order of `tensor_entries`.
using PointSources = Fields;

inline constexpr Index without_stress = 6;
inline constexpr Index with_stress = 12;

/// Some rows of a table.
struct Range {
  Index first = 0;
  Index count = 0;
};

/// Which flow of the sources a sum gives. Ewald's sum splits the `whole` into a smooth part and a
/// `short_range` one, which ends at the cutoff.
struct Kernel {
  enum Part { whole, image, short_range, minus_smooth };

  Part part = whole;
  double wall = 0;  ///< its y. The `image` in it takes the mirror images of the targets
  const Window* split = nullptr;
  double cutoff = 0;
  Vector origin = Vector::Zero();  ///< a place near the targets, which spares single precision
};

/// The velocity at each target, in a fluid of viscosity 1. Lengths must be near 1, and only for the
/// smooth part may a target lie on a source. Without `ranges`, all sources are summed.
Points direct_velocity(const PointSources& sources, const Points& targets, Precision precision,
                       const Kernel& kernel = {}, std::span<const Range> ranges = {});

}  // namespace mlarm::space
