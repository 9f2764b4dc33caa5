#include "space/stokes/direct_sum.hpp"

#include "space/algebra/triple.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

/// `sources` has, for each, a position and a force, and then perhaps a dipole and a normal.
template <bool HasDipoles, typename V, typename Real>
Triple<V> sum_at(const Triple<V>& target, const Buffer<Real>& sources) {
  const auto all = [](const Real* v) { return Triple<V>{v[0], v[1], v[2]}; };
  Triple<V> sum{0, 0, 0};
  for (std::size_t k = 0; k < sources.size(); k += HasDipoles ? 12 : 6) {
    const Real* source = &sources[k];
    const Triple<V> r = all(source) - target;
    const V inverse = V(1) / sqrt(dot(r, r));
    const V square = inverse * inverse;
    V along = dot(r, all(source + 3));
    if constexpr (HasDipoles) along += square * dot(r, all(source + 6)) * dot(r, all(source + 9));
    sum += inverse * (all(source + 3) + (along * square) * r);
  }
  return sum;
}

template <typename Real>
Points direct_velocity_in(const PointSources& sources, const Points& targets) {
  const bool has_dipoles = sources.dipoles.size() > 0;
  const double scale = std::max({sources.force.cwiseAbs().maxCoeff(), 1e-300,
                                 has_dipoles ? sources.dipoles.cwiseAbs().maxCoeff() : 0});
  const Index width = has_dipoles ? 12 : 6;
  Buffer<Real> packed(sources.position.rows() * width);
  auto table = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>::Map(
      packed.data(), sources.position.rows(), width);
  table.leftCols(3) = sources.position.cast<Real>();
  table.middleCols(3, 3) = (sources.force / scale).cast<Real>();
  if (has_dipoles) {
    table.middleCols(6, 3) = (sources.dipoles * (-6 / scale)).cast<Real>();
    table.rightCols(3) = sources.area_normal.cast<Real>();
  }
  Points velocity(targets.rows(), 3);
  parallel_blocks(targets.rows(), per_line<Real>, [&](Index first, Index count) {
    widest([&](auto bytes) {
      using V = Wide<Real, bytes>;
      for (Index from = first; from < first + count; from += V::count) {
        const Index used = std::min<Index>(V::count, first + count - from);
        std::array<Real, 3 * V::count> lanes{};
        for (Index k = 0; k < 3 * V::count; ++k)
          lanes[k] = Real(targets(from + std::min(k % V::count, used - 1), k / V::count));
        const auto target = Triple<V>::load(lanes.data(), V::count);
        (has_dipoles ? sum_at<true>(target, packed) : sum_at<false>(target, packed))
            .store(lanes.data(), V::count);
        for (Index k = 0; k < 3 * used; ++k)
          velocity(from + k / 3, k % 3) = scale / (8 * pi) * lanes[k % 3 * V::count + k / 3];
      }
    });
  });
  return velocity;
}

}  // namespace

Points direct_velocity(const PointSources& sources, const Points& targets, Precision precision) {
  return precision == Precision::float32 ? direct_velocity_in<float>(sources, targets)
                                         : direct_velocity_in<double>(sources, targets);
}

}  // namespace mlarm::space
