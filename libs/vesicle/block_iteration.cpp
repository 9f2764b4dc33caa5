#include "vesicle/block_iteration.hpp"

#include "support/scratch.hpp"

namespace mlarm {

bool iterate_block(const BlockProduct& product, const ApproximateInverse& inverse, double bound,
                   std::span<Complex> residual, std::span<Complex> solution, double& left_share) {
  const Index size = std::ssize(residual);
  const Index most_iterations = std::min<Index>(4 + size / 4, 40);
  const Scratch<double> weight_memory(2 * size);
  for (Index j = 0; j < 2 * size; ++j) {
    const double wavenumber = 2 * pi * double(std::max<Index>(1, harmonic_of(j / 2)));
    weight_memory[j] = 1 / (wavenumber * wavenumber);
  }
  const auto reals = [&](std::span<Complex> series) {
    return ScalarField::Map(reinterpret_cast<double*>(series.data()), 2 * size);
  };
  const auto inner = [&](std::span<Complex> a, std::span<Complex> b) {
    return (reals(a) * reals(b) * ScalarField::Map(weight_memory.data(), 2 * size)).sum();
  };
  const Scratch<Complex> memory(2 * (most_iterations + 1) * size);
  const auto direction = [&](Index k) { return memory.subspan(2 * k * size, size); };
  const auto image = [&](Index k) { return memory.subspan((2 * k + 1) * size, size); };
  for (Index k = 0;; ++k) {
    const double miss = std::sqrt(inner(residual, residual));
    if (miss <= bound && left_share > 1) return true;
    const bool last = miss * (left_share > 0 ? left_share : 1) <= bound;
    if (!last && (k == most_iterations || !std::isfinite(miss))) return false;
    std::ranges::copy(residual, direction(k).begin());
    inverse.apply(direction(k));
    if (last) {
      reals(solution) += reals(direction(k));
      return true;
    }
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
