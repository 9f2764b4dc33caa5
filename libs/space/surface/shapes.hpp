#pragma once

// Internal: this header may change in any release.

#include "space/surface/harmonics.hpp"

// The shapes that a config can name. Each is centred on the origin, with its own axis along z.

namespace mlarm::space {

inline Series ellipsoid(const Vector& semi_axes) { return linear_series(semi_axes.asDiagonal()); }

/// A human red cell at rest, in µm (Evans and Fung 1972):
///
///     z = ±½ √(1 − ρ²) (0.81 + 7.83 ρ² − 4.39 ρ⁴),  with ρ = r/3.91.
///
/// Its area is 134.1 and its volume 94.1.
Series biconcave();

/// The spheroid with the volume of the unit sphere, and this reduced volume.
Series spheroid(double reduced_volume, bool is_oblate);

/// Turned so that its z axis points along `axis`, in the shortest way, and then moved to `center`.
Series placed(const Series& shape, const Vector& axis, const Vector& center);

}  // namespace mlarm::space
