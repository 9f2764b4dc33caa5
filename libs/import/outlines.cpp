#include "import/outlines.hpp"

#include <bit>

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/rounding.hpp"
#include "geometry/shapes.hpp"
#include "geometry/tracing.hpp"
#include "import/curve_file.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

struct Outline {
  Curve curve;
  std::string remark = {};
};

/// Makes the outlines side by side, and then passes on their remarks in order.
std::vector<Curve> make_outlines(std::size_t count, const CurveChoice& choice,
                                 const std::function<Outline(std::size_t)>& make) {
  constexpr int most_remarks = 12;
  std::vector<Curve> curves;
  int remarks = 0;
  for (Outline& each : parallel_map(count, make)) {
    if (!each.remark.empty() && ++remarks <= most_remarks) choice.tell(each.remark);
    curves.push_back(std::move(each.curve));
  }
  if (remarks > most_remarks)
    choice.tell(fmt::format("the like holds for {} more curves", remarks - most_remarks));
  return curves;
}

/// An outline that is to be smoothed, and how it was traced.
class RoughOutline {
 public:
  RoughOutline(const Polygon& points, const std::string& name, std::optional<double> pixel)
      : polygon(without_spurs(points)),
        name_(name),
        pixel_(pixel),
        on_spurs_(points.size() - polygon.size()) {}

  /// By a wavelength that the user gave.
  Smoothed smoothed_by(double wavelength) const {
    const double length = polygon_length(polygon);
    if (wavelength < length / 2000 || wavelength > length / 3) {
      throw InputError("{}: its smoothing must be 0, or a length from {:.3g} to {:.3g}", name_,
                       length / 2000, length / 3);
    }
    return smoothed(polygon, wavelength);
  }

  /// Refuses a result that crosses itself. Otherwise says what was done.
  std::string account_of(const Smoothed& result) const {
    if (const auto crossing = find_crossing(result.curve)) {
      const Complex place = result.curve[crossing->first];
      throw InputError(
          "{} crosses or touches itself near ({:g}, {:g}), even when it is smoothed. Mend the "
          "outline there, or set another smoothing than {:.3g}",
          name_, place.real(), place.imag(), result.wavelength);
    }
    return fmt::format(
        "{} {} smoothed (smoothing: {:.3g}; 0 turns it off), which moved it by {:.2g} (rms){}",
        name_, pixel_ ? fmt::format("follows pixels of size {:.3g}. It was", *pixel_) : "was",
        result.wavelength, result.rms_shift,
        on_spurs_ > 0 ? fmt::format(" and left out {} points on spurs", on_spurs_) : "");
  }

  const Polygon polygon;

 private:
  const std::string& name_;
  std::optional<double> pixel_;
  Index on_spurs_;
};

/// Nothing for a list that cannot even be closed, whose fault `simple_polygon` will name.
std::optional<double> pixel_size_of(const PointList& list, const std::string& name) {
  try {
    return pixel_size(closed_polygon(list, name, true));
  } catch (const InputError&) {
    return {};
  }
}

/// Noise that is on no grid cannot be told from wrinkles, so it stays, but not without a word.
std::string remark_on_noise(const Polygon& polygon, const Curve& curve, const std::string& name) {
  constexpr double notable = 0.01;  // of the reduced area
  if (!zigzags(polygon)) return "";
  const double length = polygon_length(polygon);
  const double wavelength = std::min(length / 8, 10 * length / double(polygon.size()));
  const double smoother = reduced_area(smoothed(polygon, wavelength).curve);
  if (smoother - reduced_area(curve) < notable) return "";
  return fmt::format(
      "{} zigzags, and so has a reduced area of only {:.3f}. If that is noise, smoothing: {:.3g} "
      "gives {:.3f}",
      name, reduced_area(curve), wavelength, smoother);
}

/// A curve through the corners of a polygon, such as one that was clicked around a cell, bulges
/// beyond its long sides. If it notably does, this gives a curve that follows them instead.
std::optional<Outline> along_its_sides(const Polygon& polygon, const std::string& name,
                                       Index points, const Curve& through) {
  constexpr Index most_corners = 64;
  constexpr double uneven = 3;  // the longest side over the shortest; samples of a curve vary less
  constexpr double notable = 0.03;  // of the area
  constexpr double waves = 8;
  if (polygon.size() > most_corners || !has_corners(polygon)) return {};
  const ScalarField sides = magnitude(edges_of(polygon));
  const auto excess = [&](const Curve& curve) {
    return area(curve) / signed_polygon_area(span_of(polygon)) - 1;
  };
  if (sides.maxCoeff() < uneven * sides.minCoeff() || std::abs(excess(through)) < notable)
    return {};
  const Smoothed result = smoothed(polygon, sides.sum() / waves);
  const std::string account = RoughOutline(polygon, name, {}).account_of(result);
  return Outline{smooth_curve(result.curve, points, name),
                 fmt::format("{}. Its area is {:+.1f} % off the polygon's; a curve through the "
                             "corners would be {:+.1f} % off",
                             account, 100 * excess(result.curve), 100 * excess(through))};
}

/// Few even points may be samples of a smooth curve, or corners.
std::string remark_on_bulges(const Polygon& polygon, const Curve& curve, const std::string& name) {
  constexpr double notable = 0.06;  // of the area; 16 samples of a long cell lack 4 %
  const double excess = area(curve) / signed_polygon_area(span_of(polygon)) - 1;
  if (std::abs(excess) < notable || !has_corners(polygon))
    return remark_on_noise(polygon, curve, name);
  return fmt::format(
      "{} is taken as the smooth curve through its {} points, whose area is {:+.1f} % off the "
      "polygon's. "
      "With smoothing: {:.3g} it follows the sides",
      name, polygon.size(), 100 * excess, polygon_length(polygon) / 8);
}

Outline vesicle_outline(const PointList& list, const std::string& name, Index points,
                        std::optional<double> smoothing) {
  const std::optional<double> pixel = smoothing ? std::nullopt : pixel_size_of(list, name);
  if (!pixel && smoothing.value_or(0) == 0) {
    const Polygon polygon = simple_polygon(list, name);
    if (smoothing) return {smooth_curve(polygon, points, name)};
    if (auto sides = along_its_sides(polygon, name, points, spline_through(polygon, 256)))
      return *sides;
    const Curve curve = smooth_curve(polygon, points, name);
    return {curve, remark_on_bulges(polygon, curve, name)};
  }
  const RoughOutline rough(closed_polygon(list, name), name, pixel);
  const Smoothed result =
      pixel ? smoothed_cell(rough.polygon, *pixel) : rough.smoothed_by(smoothing.value_or(0));
  const std::string account = rough.account_of(result);
  const Curve curve = smooth_curve(result.curve, points, name);
  return {curve, fmt::format("{}. Its reduced area is {:.3f}", account, reduced_area(curve))};
}

/// The curve through the samples of a smooth wall. A round post gets few points, and a long wall as
/// many as keep its necks.
Curve smooth_wall(const Polygon& samples, const std::string& name) {
  constexpr Index many_samples = 128;  // their chords then measure the arclength well enough
  constexpr Index most_points = 8192;
  constexpr double exact = 1e-9;     // of the length
  constexpr double faithful = 2e-3;  // of the narrowest neck
  if (samples.size() < many_samples) return smooth_curve(samples, 512, name);
  const auto fine = Index(
      std::bit_ceil(std::size_t(std::clamp<Index>(8 * samples.size(), 2048, 4 * most_points))));
  const bool spectral = samples.size() <= 1024 && is_resolved(samples);
  const Curve spline = spline_through(spectral ? resample(samples, fine) : samples, fine);
  const auto error_at = [&](Index points) {
    return magnitude(VectorField(resample(resample(spline, points), fine) - spline)).maxCoeff();
  };
  Index points = many_samples;
  while (points < (samples.size() <= 512 ? 512 : 1024) &&
         error_at(points) > exact * polygon_length(samples))
    points *= 2;
  const double neck =
      points < 1024 ? std::numeric_limits<double>::infinity() : narrowest_neck(samples);
  while (points < most_points && error_at(points) > faithful * neck) points *= 2;
  return checked_as_simple(resample(spline, points), name);
}

Outline drawn_wall(const PointList& list, const std::string& name, std::optional<double> radius) {
  const Polygon polygon = simple_polygon(list, name, radius > 0);
  if (radius ? *radius == 0 : !has_corners(polygon)) {
    return {smooth_wall(polygon, name)};
  }
  const double length = polygon_length(polygon);
  std::string remark;
  if (!radius) {
    radius = fitting_corner_radius(polygon);
    remark = fmt::format(
        "{} has corners, which are rounded to a radius of {:.3g}; corner_radius sets another", name,
        *radius);
  } else if (*radius < least_corner_radius * length || *radius > length / 10) {
    throw InputError("{}: its corner_radius must be from {:.3g} to {:.3g}", name,
                     least_corner_radius * length, length / 10);
  }
  Curve curve = with_round_corners(polygon, *radius);
  if (!curve.allFinite() || !(area(curve) > 0) || crosses_itself(curve)) {
    throw InputError(
        "{} is too thin to be rounded to a radius of {:.3g}; set a smaller corner_radius", name,
        *radius);
  }
  return {curve, remark};
}

Outline wall_outline(const PointList& list, const std::string& name, std::optional<double> radius,
                     std::optional<double> smoothing) {
  constexpr double wavelength_in_pixels = 12;  // whatever its size, so that corners stay sharp
  std::optional<double> pixel = smoothing || radius ? std::nullopt : pixel_size_of(list, name);
  if (pixel && !has_stairs(closed_polygon(list, name, true), *pixel)) pixel.reset();
  if (!pixel && smoothing.value_or(0) == 0) return drawn_wall(list, name, radius);
  const RoughOutline rough(closed_polygon(list, name, radius > 0), name, pixel);
  const double length = polygon_length(rough.polygon);
  const Smoothed result =
      pixel ? smoothed(rough.polygon, std::max(wavelength_in_pixels * *pixel, length / 1000))
            : rough.smoothed_by(smoothing.value_or(0));
  const std::string account = rough.account_of(result);
  const auto points = std::bit_ceil(std::size_t(std::max(512.0, 8 * length / result.wavelength)));
  const Curve curve = resample(result.curve, Index(points));
  if (radius.value_or(0) == 0) return {curve, account};
  return {drawn_wall({curve.begin(), curve.end()}, name, radius).curve, account};
}

}  // namespace

std::vector<Curve> vesicle_outlines(const std::vector<PointList>& lists,
                                    const std::vector<std::string>& names, Index points,
                                    const CurveChoice& choice) {
  return make_outlines(lists.size(), choice, [&](std::size_t i) {
    return vesicle_outline(lists[i], names[i], points, choice.smoothing);
  });
}

std::vector<Curve> wall_outlines(const std::vector<PointList>& lists,
                                 const std::vector<std::string>& names,
                                 std::optional<double> corner_radius, const CurveChoice& choice) {
  return make_outlines(lists.size(), choice, [&](std::size_t i) {
    return wall_outline(lists[i], names[i], corner_radius, choice.smoothing);
  });
}

}  // namespace mlarm
