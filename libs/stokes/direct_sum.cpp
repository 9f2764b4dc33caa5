#include <algorithm>
#include <vector>

#include "stokes/interaction_sum.hpp"
#include "stokes/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

template <typename Real>
VectorField sum_all_pairs(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                          Index body_points) {
  const Index count = sources.position.size();
  VectorField velocity = VectorField::Zero(targets.size());
  if (count == 0) return velocity;
  const Complex origin = sources.position.mean();  // spares the digits of single precision
  std::vector<simd::Dipole<Real>> packed(count);
  for (Index j = 0; j < count; ++j) {
    packed[j] = simd::Dipole<Real>::of(sources.position[j] - origin, sources.a[j], sources.b[j]);
  }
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
  return velocity;
}

}  // namespace

VectorField DirectSum::velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                Index body_points) const {
  return precision_ == Precision::float32 ? sum_all_pairs<float>(sources, targets, body_points)
                                          : sum_all_pairs<double>(sources, targets, body_points);
}

}  // namespace mlarm
