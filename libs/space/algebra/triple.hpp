#pragma once

// Internal: this header may change in any release.

#include <cstddef>

#include "support/host_device.hpp"

namespace mlarm::space {

/// A vector of space whose components are lanes, or dual numbers.
template <typename T>
struct Triple {
  /// From three vectors that lie `stride` numbers apart.
  template <typename Real>
  static Triple load(const Real* first, std::ptrdiff_t stride) {
    return {T::load(first), T::load(first + stride), T::load(first + 2 * stride)};
  }
  template <typename Real>
  void store(Real* first, std::ptrdiff_t stride) const {
    x.store(first);
    y.store(first + stride);
    z.store(first + 2 * stride);
  }

  MLARM_HOST_DEVICE Triple& operator+=(const Triple& b) { return *this = *this + b; }
  MLARM_HOST_DEVICE friend Triple operator+(const Triple& a, const Triple& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  MLARM_HOST_DEVICE friend Triple operator-(const Triple& a, const Triple& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  MLARM_HOST_DEVICE friend Triple operator*(const T& a, const Triple& b) {
    return {a * b.x, a * b.y, a * b.z};
  }
  MLARM_HOST_DEVICE friend T dot(const Triple& a, const Triple& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }
  MLARM_HOST_DEVICE friend Triple cross(const Triple& a, const Triple& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  T x, y, z;
};

}  // namespace mlarm::space
