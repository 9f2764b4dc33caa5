#include "particle/kind.hpp"

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "geometry/shapes.hpp"
#include "support/checks.hpp"

namespace mlarm {
namespace {

/// On the fewest points that carry all of its detail, up to a limit.
Curve with_even_points(const Curve& outline) {
  constexpr Index most_points = 1024;
  const Curve fine =
      resample_by_arclength(resample(outline, std::max(outline.size(), most_points)), most_points);
  const ScalarField size = magnitude(to_spectrum(fine - fine.mean()));
  const double highest =
      (harmonics(most_points).abs() * (size > 1e-12 * size[1]).cast<double>()).maxCoeff();
  return resample(fine, std::clamp(64 * Index(highest / 24 + 1), Index{64}, most_points));
}

}  // namespace

Particle::Particle(const ParticleKind& its_kind, const Curve& outline, const Properties& properties)
    : kind(&its_kind) {
  require(outline.size() >= 8 && outline.size() % 2 == 0 && outline.allFinite(), "",
          "needs an even number of finite points, from 8");
  require(area(outline) > 0, "", "must run counter-clockwise");
  require(!crosses_itself(outline), "", "crosses itself");
  Properties left = properties;
  const auto take = [&](const std::string& name, std::optional<double> usual) {
    const auto entry = left.extract(name);
    require(entry || usual, name, "is required but missing");
    return entry ? entry.mapped() : usual.value_or(0);
  };
  shape = with_even_points(outline);
  material = {perimeter(shape), std::min(1.0, reduced_area(shape)), 0,
              std::numeric_limits<double>::infinity(), take("excess_density", 0)};
  require_finite("excess_density", material.excess_density);
  for (const ParticleKind::Key& key : kind->keys) {
    values.push_back(take(key.name, key.usual));
    require_between(key.name, values.back(), key.least, key.most);
    if (key.name == "viscosity_contrast") material.viscosity_contrast = values.back();
  }
  if (!left.empty()) throw KeyError(left.begin()->first, "is not a key of " + kind->group);
  mechanics = kind->mechanics(shape, values);
}

Particle Particle::placed(Complex center, double angle) const {
  Particle copy = *this;
  copy.shape = center + (shape - centroid(shape)) * std::polar(1.0, angle);
  return copy;
}

Curve ellipse_outline(double along_x, double along_y) {
  Curve curve = circle(0, 1, 16);
  curve.real() *= along_x;
  curve.imag() *= along_y;
  return curve;
}

}  // namespace mlarm
