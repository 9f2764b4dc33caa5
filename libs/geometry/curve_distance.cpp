#include "geometry/curve_distance.hpp"

#include <array>

#include "geometry/fourier.hpp"

namespace mlarm {
namespace {

double farthest_from(const Curve& from, const Curve& to) {
  const Index fine = 8 * to.size();
  const double step = 2 * pi / double(fine);
  const Spectrum spectrum = to_spectrum(to);
  std::array<VectorField, 5> taylor;  // the terms of the series about each of the fine points
  double factorial = 1;
  for (int order = 0; order < int(taylor.size()); factorial *= ++order)
    taylor[order] = to_values(differentiated(spectrum, order), fine) / factorial;
  double farthest = 0;
  for (const Complex z : resample(from, 2 * std::max(from.size(), to.size()))) {
    Index j = 0;
    double nearest = (taylor[0] - z).abs2().minCoeff(&j);
    double along = 0;
    for (int iteration = 0; iteration < 4; ++iteration) {
      Complex place = 0;
      Complex slope = 0;
      for (std::size_t order = taylor.size(); order-- > 0;) {
        slope = slope * along + place;
        place = place * along + taylor[order][j];
      }
      nearest = std::min(nearest, std::norm(z - place));
      along = std::clamp(along + dot(z - place, slope) / dot(slope, slope), -step, step);
    }
    farthest = std::max(farthest, nearest);
  }
  return std::sqrt(farthest);
}

}  // namespace

double curve_distance(const Curve& a, const Curve& b) {
  return std::max(farthest_from(a, b), farthest_from(b, a));
}

}  // namespace mlarm
