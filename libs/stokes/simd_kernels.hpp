#pragma once

#include <complex>
#include <span>

/// The O(N²) inner loops. Highway picks the instruction set when the program runs.
namespace mlarm::simd {

using Point = std::complex<double>;

/// A dipole (A, B) arranged so that, with p = r/|r|², u = (level + r_x (ax p_x + ay p_y) + i spin)
/// p.
template <typename Real>
struct Dipole {
  static Dipole of(Point position, Point a, Point b) {
    return {Real(position.real()), Real(position.imag()),         Real(4 * a.real()),
            Real(4 * a.imag()),    Real(b.real() - 2 * a.real()), Real(b.imag())};
  }

  Real x, y;
  Real ax, ay;  ///< 4A
  Real level;   ///< Re B − 2 Re A
  Real spin;    ///< Im B
};

/// Adds the dipoles' velocity at each target to `velocity`. Their positions count from `origin`.
/// A dipole does not act on a target at its own position.
void add_dipoles(std::span<const Dipole<float>> sources, Point origin,
                 std::span<const Point> targets, Point* velocity);
void add_dipoles(std::span<const Dipole<double>> sources, Point origin,
                 std::span<const Point> targets, Point* velocity);

/// Sums of w_j/(z − y_j) for several weights at once: `weights` is [nodes, columns] and `sums`
/// [targets, columns], by rows. `columns` is 3 or 4. A node that coincides with z is left out.
void cauchy_sums(std::span<const Point> nodes, const Point* weights, int columns,
                 std::span<const Point> targets, Point* sums);

void cauchy_sums(std::span<const std::complex<float>> nodes, const std::complex<float>* weights,
                 int columns, std::span<const Point> targets, Point* sums);

/// The instruction set in use, such as "AVX2".
const char* instruction_set();

}  // namespace mlarm::simd
