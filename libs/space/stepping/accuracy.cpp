#include "space/stepping/accuracy.hpp"

// The factors were set on the cases of studies/surface_robustness.py with seed 1, so that the
// errors stay at about half of the bound or less. After changing one, run that study with another
// seed.

namespace mlarm::space {

Accuracy::Accuracy(const Settings& settings, bool for_crowd)
    : tolerance(settings.tolerance),
      is_crowd(for_crowd),
      // The rough run needs degree 3, which is the lowest at which an ellipsoid can bend.
      least_degree(
          settings.fixed_degree.value_or(std::min(3 + rough_degrees, settings.highest_degree))),
      highest_degree(settings.fixed_degree.value_or(settings.highest_degree)) {
  // The steps get little of the bound, since a higher order makes them cheap, and degrees are dear.
  error_per_strain = 0.04 * bound(0);
  residual = 0.5;
  // These two only catch a sudden need. It is the `GuardedRun` that chooses the degrees. A rigid
  // body's velocity errs as the square of its force's tail.
  shape_tail = 0.5 * bound(0);
  force_tail = 10 * bound(0);
  // A relative error of the velocity adds that many radii for each unit of strain, of 2π allowed.
  own_quadrature = std::min(tolerance, 3e-3);
  plain_sum = std::min(0.1 * tolerance, is_crowd ? 1e-3 : 1e-4);
  contact_gap = thinnest_film(settings.highest_degree);
  // It keeps a red cell in a crowd at degree 11 for a tolerance of 1e-2.
  cushion = 0.4 * bound(0);
  if (cushion < 2 * contact_gap) cushion = 0;
  // Without it, cells that nest in a tube 7 µm wide come to touch. Under the flow's own stress it
  // moves a surface by a fiftieth of the bound for each unit of strain.
  seepage = 0.05 * std::max(cushion, contact_gap);
  // Rounding puts an error of some 1e-6 into the layers, which the estimates of order 5 magnify.
  layers = tolerance >= 2e-5 ? Precision::float32 : Precision::float64;
}

Accuracy Accuracy::roughened() const {
  constexpr double factor = 4;  // its steps then err about three times as much
  Accuracy rough = *this;
  rough.raises_degrees = false;
  for (double* bound : {&rough.error_per_strain, &rough.own_quadrature, &rough.plain_sum})
    *bound *= factor;
  rough.cushion *= 1.5;  // so that the distance between the runs shows what a cushion does
  return rough;
}

}  // namespace mlarm::space
