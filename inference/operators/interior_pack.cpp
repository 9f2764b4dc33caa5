#include "inference/operators/interior_pack.hpp"

#include "particle/material.hpp"

namespace mlarm {
namespace {

Real4 inner_product(PackView a, PackView b) {
  Real4 sum = 0;
  for (std::size_t j = 0; j < a.size(); ++j) sum += dot(a[j], b[j]);
  return sum;
}

void add_multiple(std::span<Complex4> sum, PackView term, const Real4& factor) {
  for (std::size_t j = 0; j < sum.size(); ++j) sum[j] += term[j] * factor;
}

}  // namespace

void InteriorPack::assign(PackView shape_spectrum, PackView self_velocity, const Real4& contrast) {
  const auto count = Index(shape_spectrum.size());
  const Pack points = to_values(shape_spectrum, count);
  const Pack slope = to_values(shape_spectrum, count, 1);
  points_.assign(points.begin(), points.end());
  self_velocity_.assign(self_velocity.begin(), self_velocity.end());
  contrast_ = contrast;
  normals_.resize(count);
  const Real4 scale = (1 - contrast) * (2 / double(count));
  for (Index j = 0; j < count; ++j) normals_[j] = times_i(slope[j]) * scale;
}

[[gnu::noinline]] Pack InteriorPack::drag(PackView velocity) const {
  Pack sums(velocity.size());
  vectorised([&] {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      Complex4 own{0, 0};
      for (std::size_t j = 0; j < i; ++j) {
        const Complex4 r = points_[i] - points_[j];
        const Real4 pull = dot(r, velocity[j] - velocity[i]) / (dot(r, r) * dot(r, r));
        own += r * (pull * dot(r, normals_[j]));
        sums[j] += r * (pull * dot(r, normals_[i]));
      }
      sums[i] = own;
    }
  });
  return sums;
}

/// Generalised conjugate residuals. A lane that has converged stays as it is.
[[gnu::noinline]] void InteriorPack::solve(std::span<Complex4> flow, const Advection& advect,
                                           Memory& memory) const {
  constexpr std::size_t most_iterations = 20;
  constexpr double tolerance = 5e-4;  // of the deformation; about the networks' own error
  constexpr double tiny = 1e-300;
  const std::size_t n = flow.size();
  const Pack directions(most_iterations * n), images(most_iterations * n);
  const bool first = memory.change.empty();
  memory.change.resize(n, {0, 0});
  // V u_self is u_self but for short waves that the points cannot keep unstretched. In this mix,
  // those come out at the pace of relaxation, and so leave no stiff remainder to advection.
  const Real4 pace = relaxation_pace(contrast_);
  add_multiple(flow, self_velocity_, 1 - pace);
  advect(flow);
  for (std::size_t j = 0; j < n; ++j) flow[j] += self_velocity_[j] * pace + memory.change[j];
  const Pack excess = drag(flow);
  advect(excess);
  vectorised([&] {
    add_multiple(excess, memory.change, 1);
    if (first) {
      const Real4 scale = tolerance / max(contrast_, 1);
      memory.squared_tolerance = inner_product(excess, excess) * scale * scale;
    }
    for (std::size_t k = 0; k < most_iterations; ++k) {
      const Real4::Mask active = inner_product(excess, excess) > memory.squared_tolerance;
      if (!active.any()) break;
      const auto direction = directions.subspan(k * n, n), image = images.subspan(k * n, n);
      const Pack dragged = drag(excess);
      advect(dragged);
      for (std::size_t j = 0; j < n; ++j) {
        direction[j] = excess[j];
        image[j] = excess[j] + dragged[j];
      }
      for (std::size_t earlier = 0; earlier < k; ++earlier) {
        const Real4 share = -inner_product(image, images.subspan(earlier * n, n));
        add_multiple(image, images.subspan(earlier * n, n), share);
        add_multiple(direction, directions.subspan(earlier * n, n), share);
      }
      const Real4 scale = select(active, 1 / sqrt(inner_product(image, image) + tiny), 0);
      for (std::size_t j = 0; j < n; ++j) {
        direction[j] = direction[j] * scale;
        image[j] = image[j] * scale;
      }
      const Real4 length = -inner_product(excess, image);
      add_multiple(excess, image, length);
      add_multiple(flow, direction, length);
      add_multiple(memory.change, direction, length);
    }
  });
}

}  // namespace mlarm
