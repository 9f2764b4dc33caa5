#pragma once

// Internal: this header may change in any release.

#include "space/algebra/wide.hpp"

namespace mlarm::space {

/// A vector of space whose components are lanes, or dual numbers.
template <typename T>
struct Triple {
  /// From three vectors that lie `stride` numbers apart.
  template <typename Real>
  static Triple load(const Real* first, Index stride) {
    return {T::load(first), T::load(first + stride), T::load(first + 2 * stride)};
  }
  template <typename Real>
  void store(Real* first, Index stride) const {
    x.store(first);
    y.store(first + stride);
    z.store(first + 2 * stride);
  }

  Triple& operator+=(const Triple& b) { return *this = *this + b; }
  friend Triple operator+(const Triple& a, const Triple& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  friend Triple operator-(const Triple& a, const Triple& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  friend Triple operator*(const T& a, const Triple& b) { return {a * b.x, a * b.y, a * b.z}; }
  friend T dot(const Triple& a, const Triple& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend Triple cross(const Triple& a, const Triple& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  T x, y, z;
};

}  // namespace mlarm::space
