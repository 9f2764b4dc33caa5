#include <algorithm>

#include "analysis/run_tables.hpp"
#include "geometry/measures.hpp"
#include "support/error.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

/// Equal bins of the coordinate across the flow.
struct Bins {
  double width() const { return (high - low) / double(count); }
  double middle(Index bin) const { return low + (double(bin) + 0.5) * width(); }
  Index of(double value) const {
    return Index(std::clamp((value - low) / width(), 0.0, double(count - 1)));
  }

  ScalarField coordinates(const Polygon& points) const {
    return points.unaryExpr([&](Complex z) { return coordinate_of(z, across); });
  }

  /// Adds the polygon's area in each bin. By Green's theorem, the area below the value c is
  /// ∮ ½ min(r, c)² dθ, or ∮ min(x, c) dy, or −∮ min(y, c) dx.
  void add_area(const Polygon& polygon, double weight, ScalarField& areas) const {
    Polygon next(polygon.size());
    next << polygon.tail(polygon.size() - 1), polygon[0];
    const ScalarField level = (coordinates(polygon) + coordinates(next)) / 2;
    const ScalarField step = across == Across::radius
                                 ? ScalarField((next * polygon.conjugate()).arg() / 2)
                             : across == Across::x ? ScalarField((next - polygon).imag())
                                                   : ScalarField((polygon - next).real());
    const auto below = [&](Index edge) {
      const double value = low + double(edge) * width();
      return across == Across::radius ? (level.min(value).square() * step).sum()
                                      : (level.min(value) * step).sum();
    };
    const bool surrounds_origin = across == Across::radius && std::abs(step.sum()) > 1;
    const auto place = [&](double value) {
      return period > 0 ? Index(std::floor((value - low) / width())) : of(value);
    };
    const Index first = surrounds_origin ? 0 : place(level.minCoeff());
    double before = below(first);
    for (Index bin = first, last = place(level.maxCoeff()); bin <= last; ++bin) {
      const double after = below(bin + 1);
      areas[(bin % count + count) % count] += weight * (after - std::exchange(before, after));
    }
  }

  Across across;
  Index count;
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
  double period = 0;  ///< if the coordinate repeats
};

/// Means over the frames, bin by bin.
struct LateralProfile {
  Bins bins;
  ScalarField centres;   ///< their share
  ScalarField vesicles;  ///< their area
  ScalarField fluid;     ///< its area, vesicles included; zero without walls
};

LateralProfile lateral_profile(const SavedRun& run, const Selection& selection, Index count) {
  const std::vector<std::size_t> frames = run.frames(selection);
  const std::vector<Polygon> walls = run.fluid_outlines();
  Bins bins{run.across(selection), count};
  const auto cover = [&](const Polygon& points) {
    bins.low = std::min(bins.low, bins.coordinates(points).minCoeff());
    bins.high = std::max(bins.high, bins.coordinates(points).maxCoeff());
  };
  if (walls.empty()) {
    for (const std::size_t frame : frames)
      std::ranges::for_each(run.shapes_in_cell(frame, selection.kind), cover);
  }
  const std::vector<std::size_t> members = run.members(selection);
  if (!walls.empty()) cover(walls[0]);
  if (run.lattice(0).empty()) std::ranges::for_each(walls, cover);
  const bool repeats = bins.across == Across::x
                           ? !run.lattice(0).empty()
                           : bins.across == Across::y && run.lattice(0).is_double();
  if (repeats) bins.period = bins.high - bins.low;
  const ScalarField zero = ScalarField::Zero(count);
  LateralProfile profile{bins, zero, zero, zero};
  for (const Polygon& wall : walls) bins.add_area(wall, 1, profile.fluid);
  Progress progress("measuring");
  const double weight = 1 / double(frames.size());
  for (const std::size_t frame : frames) {
    const std::vector<Curve> shapes = run.shapes_in_cell(frame, selection.kind);
    for (const std::size_t i : members) {
      const Curve& shape = shapes[i];
      profile.centres[bins.of(coordinate_of(centroid(shape), bins.across))] +=
          weight / double(members.size());
      bins.add_area(resample(shape, 8 * shape.size()), weight, profile.vesicles);
    }
    progress.update(double(frame - frames[0] + 1) * weight);
  }
  return profile;
}

}  // namespace

std::string distribution_table(const SavedRun& run, const Selection& selection) {
  const LateralProfile profile = lateral_profile(run, selection, selection.bins);
  std::string csv = "position,centre_density,area_fraction\n";
  for (Index bin = 0; bin < profile.bins.count; ++bin) {
    csv += fmt::format("{:.9g},{:.9g},", profile.bins.middle(bin),
                       profile.centres[bin] / profile.bins.width());
    csv += profile.fluid[bin] > 0
               ? fmt::format("{:.9g}\n", profile.vesicles[bin] / profile.fluid[bin])
               : "\n";
  }
  return csv;
}

std::string layer_table(const SavedRun& run, const Selection& selection) {
  constexpr Index count = 240;
  if (run.wall_curves().empty() || run.lattice(0).is_double())
    throw InputError("{}: has no walls at its sides, and so no cell-free layers",
                     run.path().string());
  const LateralProfile profile = lateral_profile(run, selection, count);
  const double half = profile.vesicles.sum() / profile.fluid.sum() / 2;
  const auto width_from = [&](const ScalarField& fraction) {
    Index bin = 0;
    while (bin + 1 < count && !(fraction[bin] > half)) ++bin;
    if (bin == 0) return 0.0;
    const double share = (half - fraction[bin - 1]) / (fraction[bin] - fraction[bin - 1]);
    return (double(bin) - 0.5 + share) * profile.bins.width();
  };
  const ScalarField fraction = (profile.fluid > 0).select(profile.vesicles / profile.fluid, 0);
  return fmt::format("wall_position,width\n{:.9g},{:.9g}\n{:.9g},{:.9g}\n", profile.bins.low,
                     width_from(fraction), profile.bins.high, width_from(fraction.reverse()));
}

}  // namespace mlarm
