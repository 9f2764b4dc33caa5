#pragma once

// Internal: this header may change in any release.

#include "space/algebra/triple.hpp"

// The flow of one point source in a fluid of viscosity 1, times 8π. These formulas serve the CPU's
// vectors and the GPU's threads alike. In all of them r goes from the target to the source, and
// `inverse` is 1/|r|.

namespace mlarm::space {

/// A force, and the symmetric part S of a double layer's density times its normal.
template <typename T>
struct PointSource {
  /// From a row of `PointSources`.
  template <bool HasStress, typename Real>
  MLARM_HOST_DEVICE static PointSource of(const Real* row) {
    if constexpr (HasStress)
      return {{row[3], row[4], row[5]}, {row[6], row[7], row[8]}, row[9], row[10], row[11]};
    return {{row[3], row[4], row[5]}, {0, 0, 0}, 0, 0, 0};
  }

  MLARM_HOST_DEVICE Triple<T> stress_times(const Triple<T>& r) const {
    return {diagonal.x * r.x + xy * r.y + xz * r.z, xy * r.x + diagonal.y * r.y + yz * r.z,
            xz * r.x + yz * r.y + diagonal.z * r.z};
  }
  MLARM_HOST_DEVICE T trace() const { return diagonal.x + diagonal.y + diagonal.z; }

  Triple<T> force, diagonal;
  T xy, xz, yz;
};

/// In unbounded fluid.
template <bool HasStress, typename T>
MLARM_HOST_DEVICE Triple<T> free_velocity(const Triple<T>& r, const T& inverse,
                                          const PointSource<T>& source) {
  const T square = inverse * inverse;
  T along = dot(r, source.force);
  if constexpr (HasStress) along += T(-6) * square * dot(r, source.stress_times(r));
  return inverse * (source.force + (along * square) * r);
}

/// What a wall that is normal to y adds to that (Blake 1971). Here r starts at the target's mirror
/// image, and the target itself is at the height y above the wall.
///
/// With the free flow v and its pressure p at the mirror image, ψ = 2v·e + yp is harmonic, where e
/// is the wall's normal. The wall adds minus the mirror image of v + y∇ψ − ψe.
template <bool HasStress, typename T>
MLARM_HOST_DEVICE Triple<T> image_velocity(const Triple<T>& r, const T& inverse, const T& y,
                                           const PointSource<T>& source) {
  const T h = r.y - y;  // the source's height
  const T square = inverse * inverse;
  const T along = dot(r, source.force) * square;
  // These two are over 2/|r| and 2/|r|³.
  T psi = source.force.y + h * along;
  Triple<T> gradient = h * source.force - (source.force.y + T(3) * h * along) * r;
  if constexpr (HasStress) {
    const Triple<T> stressed = source.stress_times(r);
    const T radial = dot(r, stressed) * square;
    psi += square * (T(-6) * h * radial - T(2) * y * source.trace());
    gradient += (square * (T(30) * h * radial + T(6) * y * source.trace())) * r -
                (T(12) * h * square) * stressed;
    gradient.y += T(-2) * source.trace();
  }
  const Triple<T> sum =
      free_velocity<HasStress>(r, inverse, source) + (T(2) * y * inverse * square) * gradient;
  return {-sum.x, sum.y - T(2) * inverse * psi, -sum.z};
}

/// The flow whose Green's function is (I∇² − ∇∇)B, for any function B of |r| in place of |r|
/// itself. The components of `slopes` are the first three derivatives of B by r²/2.
template <bool HasStress, typename T>
MLARM_HOST_DEVICE Triple<T> radial_velocity(const Triple<T>& r, const T& square,
                                            const Triple<T>& slopes, const PointSource<T>& source) {
  T along = -slopes.y * dot(r, source.force);
  Triple<T> velocity = (slopes.x + slopes.x + square * slopes.y) * source.force;
  if constexpr (HasStress) {
    const Triple<T> stressed = source.stress_times(r);
    const T factor = T(3) * slopes.y + square * slopes.z;
    along += factor * source.trace() - (slopes.z + slopes.z) * dot(r, stressed);
    velocity += (factor + factor) * stressed;
  }
  return velocity + along * r;
}

}  // namespace mlarm::space
