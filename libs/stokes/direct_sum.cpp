#include <algorithm>

#include "stokes/interaction_sum.hpp"
#include "stokes/simd_kernels.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

template <typename Real>
Scratch<simd::Dipole<Real>> pack_dipoles(const Dipoles& sources, Index first, Index count,
                                         Complex origin, double sign) {
  Scratch<simd::Dipole<Real>> packed(count);
  for (Index j = first; j < first + count; ++j) {
    packed[j - first] = simd::Dipole<Real>::of(sources.position[j] - origin, sign * sources.a[j],
                                               sign * sources.b[j]);
  }
  return packed;
}

template <typename Real>
void sum_all_pairs(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                   VectorField& velocity) {
  const Index count = sources.position.size();
  velocity.setZero(targets.size());
  if (count == 0) return;
  const Complex origin = sources.position.mean();  // spares the digits of single precision
  const auto packed = pack_dipoles<Real>(sources, 0, count, origin, 1);
  constexpr Index free_block = 64;  // targets per task, where they belong to no body
  const Index bodies = body_points > 0 ? count / body_points : 0;
  const Index in_bodies = bodies * body_points;
  const Index tasks = bodies + (targets.size() - in_bodies + free_block - 1) / free_block;
  parallel_for(tasks, [&](std::size_t task) {
    const bool body = Index(task) < bodies;
    const Index begin =
        body ? Index(task) * body_points : in_bodies + (Index(task) - bodies) * free_block;
    const Index size = body ? body_points : std::min(free_block, targets.size() - begin);
    const std::span<const simd::Dipole<Real>> all(packed);
    const std::span<const Complex> points(targets.data() + begin, size);
    simd::add_dipoles(body ? all.first(begin) : all, origin, points, velocity.data() + begin);
    if (body) simd::add_dipoles(all.subspan(begin + size), origin, points, velocity.data() + begin);
  });
}

}  // namespace

void DirectSum::velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                              Index body_points, VectorField& velocity) const {
  (precision_ == Precision::float32
       ? sum_all_pairs<float>
       : sum_all_pairs<double>)(sources, targets, body_points, velocity);
}

void subtract_dipoles(const Dipoles& sources, Index first, Index count,
                      std::span<const Complex> targets, Precision precision, Complex* velocity) {
  const Complex origin = sources.position[first];
  if (precision == Precision::float32) {
    simd::add_dipoles(pack_dipoles<float>(sources, first, count, origin, -1), origin, targets,
                      velocity);
  } else {
    simd::add_dipoles(pack_dipoles<double>(sources, first, count, origin, -1), origin, targets,
                      velocity);
  }
}

}  // namespace mlarm
