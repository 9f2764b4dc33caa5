#pragma once

// Internal: this header may change in any release.

#include <cmath>

namespace mlarm::space {

/// A value with its derivative in one direction. A formula that is written for any type of number
/// gives its own exact derivative when it is called with these.
template <typename T>
struct Dual {
  Dual() = default;
  Dual(double constant) : value(constant), change(0) {}
  Dual(const T& its_value, const T& its_change) : value(its_value), change(its_change) {}

  Dual operator-() const { return {-value, -change}; }
  Dual& operator+=(const Dual& b) { return *this = *this + b; }
  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.change + b.change};
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.change - b.change};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.value * b.change + a.change * b.value};
  }
  friend Dual operator*(const T& a, const Dual& b) { return {a * b.value, a * b.change}; }
  friend Dual operator*(double a, const Dual& b) { return T(a) * b; }
  friend Dual reciprocal(const Dual& a) {
    const T inverse = T(1) / a.value;
    return {inverse, -(inverse * inverse) * a.change};
  }
  friend Dual inverse_root(const Dual& a) {
    const T root = T(1) / sqrt(a.value);
    return {root, T(-0.5) * (root * root * root) * a.change};
  }

  T value, change;
};

template <typename T>
T reciprocal(const T& a) {
  return T(1) / a;
}

template <typename T>
T inverse_root(const T& a) {
  return T(1) / sqrt(a);
}

}  // namespace mlarm::space
