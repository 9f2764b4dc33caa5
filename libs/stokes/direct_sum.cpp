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
void sum_all_pairs(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                   std::span<const Index> starts, VectorField& velocity) {
  const Index count = sources.position.size();
  velocity.setZero(targets.size());
  if (count == 0) return;
  const Complex origin = sources.position.mean();  // spares the digits of single precision
  const auto packed = pack_dipoles<Real>(sources, 0, count, origin, 1);
  constexpr Index free_block = 64;  // targets per task, where they belong to no body
  const Index bodies = std::ssize(starts) - 1;
  const Index in_bodies = starts.back();
  const Index tasks = bodies + (targets.size() - in_bodies + free_block - 1) / free_block;
  parallel_for(tasks, [&](std::size_t task) {
    const bool body = Index(task) < bodies;
    const Index begin = body ? starts[task] : in_bodies + (Index(task) - bodies) * free_block;
    const Index size =
        body ? starts[task + 1] - begin : std::min(free_block, targets.size() - begin);
    const std::span<const simd::Dipole<Real>> all(packed);
    const std::span<const Complex> points(targets.data() + begin, size);
    simd::add_dipoles(body ? all.first(begin) : all, origin, points, velocity.data() + begin);
    if (body) simd::add_dipoles(all.subspan(begin + size), origin, points, velocity.data() + begin);
  });
}

}  // namespace

void DirectSum::velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                              Index body_points, VectorField& velocity) const {
  velocity_among_bodies(sources, targets, even_starts(sources.position.size(), body_points),
                        velocity);
}

void DirectSum::velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                      std::span<const Index> starts, VectorField& velocity) const {
  (precision_ == Precision::float32 ? sum_all_pairs<float>
                                    : sum_all_pairs<double>)(sources, targets, starts, velocity);
}

void InteractionSum::velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                           std::span<const Index> starts,
                                           VectorField& result) const {
  const auto differs = [&](Index start, Index end) { return end - start != starts[1]; };
  if (std::ranges::adjacent_find(starts, differs) == starts.end())
    return velocity_into(sources, targets, starts.size() > 1 ? starts[1] : 0, result);
  velocity_into(sources, targets, 0, result);
  parallel_for(starts.size() - 1, [&](std::size_t body) {
    const Index size = starts[body + 1] - starts[body];
    subtract_dipoles(sources, starts[body], size, span_of(targets).subspan(starts[body], size),
                     Precision::float64, &result[starts[body]]);
  });
}

std::span<const Index> even_starts(Index sources, Index body_points) {
  thread_local std::vector<Index> starts;
  starts.assign(1, 0);
  while (body_points > 0 && starts.back() + body_points <= sources)
    starts.push_back(starts.back() + body_points);
  return starts;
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
