#include "vesicle/block_iteration.hpp"

#include "support/memo.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

/// They turn the squares of a derivative's terms into those of the flow.
struct FlowWeights {
  explicit FlowWeights(Index terms) : values(2 * terms) {
    for (Index j = 0; j < values.size(); ++j)
      values[j] = std::pow(2 * pi * double(std::max<Index>(1, harmonic_of(j / 2))), -2);
  }

  ScalarField values;
};

}  // namespace

bool iterate_block(const BlockProduct& product, const ApproximateInverse& inverse, double bound,
                   std::span<Complex> residual, std::span<Complex> solution, double& left_share) {
  const Index size = std::ssize(residual);
  const Index most_iterations = std::min<Index>(4 + size / 4, 40);
  const ScalarField& weights = table_for_size<FlowWeights>(size).values;
  const auto reals = [&](std::span<Complex> series) {
    return ScalarField::Map(reinterpret_cast<double*>(series.data()), 2 * size);
  };
  const auto inner = [&](std::span<Complex> a, std::span<Complex> b) {
    return (reals(a) * reals(b) * weights).sum();
  };
  const Scratch<Complex> memory(2 * most_iterations * size);
  const auto direction = [&](Index k) { return memory.subspan(2 * k * size, size); };
  const auto image = [&](Index k) { return memory.subspan((2 * k + 1) * size, size); };
  for (Index k = 0;; ++k) {
    const double miss = std::sqrt(inner(residual, residual));
    if (miss * (left_share > 0 ? std::min(left_share, 1.0) : 1) <= bound) return true;
    if (k == most_iterations || !std::isfinite(miss)) return false;
    std::ranges::copy(residual, direction(k).begin());
    inverse.apply(direction(k));
    product(direction(k), image(k));
    const double left = miss * miss - 2 * inner(residual, image(k)) + inner(image(k), image(k));
    left_share = std::max(left_share, std::sqrt(std::abs(left)) / miss);
    for (Index j = 0; j < k; ++j) {
      const double overlap = inner(image(k), image(j));
      reals(image(k)) -= overlap * reals(image(j));
      reals(direction(k)) -= overlap * reals(direction(j));
    }
    const double scale = 1 / std::sqrt(inner(image(k), image(k)));
    reals(image(k)) *= scale;
    reals(direction(k)) *= scale;
    const double share = inner(residual, image(k));
    reals(solution) += share * reals(direction(k));
    reals(residual) -= share * reals(image(k));
  }
}

}  // namespace mlarm
