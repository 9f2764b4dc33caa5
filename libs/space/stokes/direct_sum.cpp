#include "space/stokes/direct_sum.hpp"

#include "space/stokes/kernels.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

/// A kernel in the units of the packed sources, in which a cutoff is 1.
template <typename Real>
struct PackedKernel {
  Real wall = 0;
  std::vector<Real> smooth;  ///< `Window::smooth_inverse`, from the highest power on
};

/// The `slopes` of `radial_velocity` for a part of Ewald's split.
template <Kernel::Part Part, bool HasStress, typename V, typename Real>
Triple<V> split_slopes(const V& square, const std::vector<Real>& smooth) {
  const V inverse = quick_inverse_root(max(square, V(Part == Kernel::short_range ? 1e-12F : 1)));
  const V third = inverse * inverse * inverse;
  const V w = max(V(1) - square, V(0));
  Triple<V> sum{smooth[0], 0, 0};
  for (std::size_t j = 1; j < smooth.size(); ++j) {
    if constexpr (HasStress) sum.z = sum.z * w + sum.y;
    sum.y = sum.y * w + sum.x;
    sum.x = sum.x * w + smooth[j];
  }
  const Triple<V> inner{-sum.x, V(2) * sum.y, V(-8) * sum.z};
  const Triple<V> exact{inverse, -third, V(3) * third * (inverse * inverse)};
  const auto is_within = square < V(1);
  const auto chosen = [&](const V& minus_smooth, const V& whole) {
    return Part == Kernel::short_range ? select(is_within, whole + minus_smooth, V(0))
                                       : select(is_within, minus_smooth, -whole);
  };
  return {chosen(inner.x, exact.x), chosen(inner.y, exact.y), chosen(inner.z, exact.z)};
}

template <Kernel::Part Part, bool HasStress, typename V, typename Real>
Triple<V> sum_at(const Triple<V>& target, std::span<const Real> sources,
                 const PackedKernel<Real>& kernel) {
  const V height = V(kernel.wall) - target.y;
  Triple<V> sum{0, 0, 0};
  for (std::size_t k = 0; k < sources.size(); k += HasStress ? with_stress : without_stress) {
    const Real* row = &sources[k];
    const auto source = PointSource<V>::template of<HasStress>(row);
    const Triple<V> r = Triple<V>{row[0], row[1], row[2]} - target;
    const V square = dot(r, r);
    if constexpr (Part == Kernel::whole) {
      sum += free_velocity<HasStress>(r, quick_inverse_root(square), source);
    } else if constexpr (Part == Kernel::image) {
      sum += image_velocity<HasStress>(r, quick_inverse_root(square), height, source);
    } else {
      sum += radial_velocity<HasStress>(
          r, square, split_slopes<Part, HasStress>(square, kernel.smooth), source);
    }
  }
  return sum;
}

/// `lanes` holds a cache line of each coordinate of some targets, and gets their velocities.
template <Kernel::Part Part, typename Real>
void sum_line(Real* lanes, Index count, std::span<const Real> sources, bool has_stress,
              const PackedKernel<Real>& kernel) {
  widest([&](auto bytes) {
    using V = Wide<Real, bytes>;
    for (Index lane = 0; lane < count; lane += V::count) {
      const auto target = Triple<V>::load(lanes + lane, per_line<Real>);
      (has_stress ? sum_at<Part, true>(target, sources, kernel)
                  : sum_at<Part, false>(target, sources, kernel))
          .store(lanes + lane, per_line<Real>);
    }
  });
}

template <typename Real>
Points direct_velocity_in(const PointSources& sources, const Points& targets, const Kernel& kernel,
                          std::span<const Range> ranges) {
  const Index width = sources.cols();
  const double shrink = kernel.part >= Kernel::short_range ? 1 / kernel.cutoff : 1;
  Index total = 0;
  double scale = 1e-300;  // single precision has a narrow range
  for (const auto [first, count] : ranges) {
    total += count;
    scale = std::max(scale, sources.block(first, 3, count, width - 3).cwiseAbs().maxCoeff());
  }
  const Scratch<Real> packed(total * width);
  const double factor = 1 / scale;
  for (Real* row = packed.data(); const auto [first, count] : ranges) {
    for (const double* from = &sources(first, 0); from < &sources(first, 0) + count * width;
         from += width, row += width) {
      for (Index a = 0; a < 3; ++a) row[a] = Real((from[a] - kernel.origin[a]) * shrink);
      for (Index a = 3; a < 6; ++a) row[a] = Real(from[a] * factor);
      for (Index a = 6; a < width; ++a) row[a] = Real(from[a] * factor * shrink);
    }
  }
  PackedKernel<Real> own{Real(kernel.wall - kernel.origin.y()), {}};
  if (kernel.split != nullptr)
    own.smooth.assign(kernel.split->smooth_inverse().rbegin(),
                      kernel.split->smooth_inverse().rend());
  constexpr std::array sums{sum_line<Kernel::whole, Real>, sum_line<Kernel::image, Real>,
                            sum_line<Kernel::short_range, Real>,
                            sum_line<Kernel::minus_smooth, Real>};
  constexpr Index line = per_line<Real>;
  Points velocity(targets.rows(), 3);
  parallel_blocks(targets.rows(), line, [&](Index first, Index count) {
    std::array<Real, 3 * line> lanes;
    for (Index k = 0; k < 3 * line; ++k) {
      const Index a = k / line;
      lanes[k] =
          Real((targets(first + std::min(k % line, count - 1), a) - kernel.origin[a]) * shrink);
    }
    sums[kernel.part](lanes.data(), count, packed, width == with_stress, own);
    for (Index k = 0; k < 3 * count; ++k)
      velocity(first + k / 3, k % 3) = scale * shrink / (8 * pi) * lanes[k % 3 * line + k / 3];
  });
  return velocity;
}

}  // namespace

Points direct_velocity(const PointSources& sources, const Points& targets, Precision precision,
                       const Kernel& kernel, std::span<const Range> ranges) {
  if (targets.rows() == 0 || sources.rows() == 0) return Points::Zero(targets.rows(), 3);
  const Range all{0, sources.rows()};
  if (ranges.empty()) ranges = {&all, 1};
  return precision == Precision::float32
             ? direct_velocity_in<float>(sources, targets, kernel, ranges)
             : direct_velocity_in<double>(sources, targets, kernel, ranges);
}

}  // namespace mlarm::space
