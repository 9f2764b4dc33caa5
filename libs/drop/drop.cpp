#include "drop/drop.hpp"

#include <fmt/format.h>

#include "drop/drop_block.hpp"
#include "geometry/measures.hpp"

namespace mlarm {
namespace {

class DropMechanics final : public Mechanics {
 public:
  explicit DropMechanics(double surface_tension) : surface_tension_(surface_tension) {}

  std::unique_ptr<Block> new_block() const override {
    return std::make_unique<DropBlock>(surface_tension_);
  }

  void trace(std::size_t /*index*/, const Material& material, Series& angle, Index points,
             Complex center, Traced& traced) const override {
    trace_closed(material.area(), angle, points, center, traced);
  }

  Relaxation relaxation(const Material& material, double viscosity) const override {
    const double rate = surface_tension_ / (2 * viscosity * (1 + material.viscosity_contrast) *
                                            std::sqrt(material.area() / pi));
    return {0, rate, rate / 5};
  }

  /// In two dimensions a thread never pinches off by itself, so these two stand for a break.
  std::optional<std::string> ending(const Curve& shape) const override {
    constexpr double longest = 3;     // times the perimeter of the round drop
    constexpr double thinnest = 0.1;  // of its radius
    const double radius = std::sqrt(area(shape) / pi);
    const char* start = "is about to break, which is not modelled: ";
    if (perimeter(shape) > longest * 2 * pi * radius)
      return fmt::format("{}its surface has grown {}-fold", start, longest);
    const Index points = shape.size();
    for (Index i = 0; i < points; ++i) {
      for (Index apart = points / 5; apart <= points / 2; ++apart) {
        if (magnitude(shape[(i + apart) % points] - shape[i]) < thinnest * radius)
          return fmt::format("{}it has a waist thinner than {:.2g}", start, thinnest * radius);
      }
    }
    return {};
  }

  bool merges() const override { return true; }

 private:
  double surface_tension_;
};

/// From the centroid to the farthest point of the surface, or with a `sign` of −1 to the nearest.
Complex extreme_of(const Curve& shape, double sign) {
  const Curve fine = resample(shape - centroid(shape), 32 * shape.size());
  const ScalarField size = sign * fine.abs2();
  Index j = 0;
  size.maxCoeff(&j);
  const double before = size[(j + size.size() - 1) % size.size()];
  const double after = size[(j + 1) % size.size()];
  const double bend = 2 * size[j] - before - after;
  const double place = double(j) + (bend > 0 ? (after - before) / (2 * bend) : 0);
  return evaluate(to_spectrum(shape - centroid(shape)), 2 * pi * place / double(size.size()));
}

double deformation_of(const Curve& shape) {
  const double longest = magnitude(extreme_of(shape, 1));
  const double shortest = magnitude(extreme_of(shape, -1));
  return (longest - shortest) / (longest + shortest);
}

}  // namespace

const ParticleKind& drops() {
  static const ParticleKind kind{
      .group = "drops",
      .noun = "drop",
      .keys = {{"surface_tension", {}, 1e-30, 1e30}, {"viscosity_contrast", 1, 0, 100}},
      .columns = {{"angle",
                   [](const Curve& shape) {
                     return std::remainder(std::arg(extreme_of(shape, 1)), pi) / degree;
                   }},
                  {"deformation", deformation_of},
                  {"area", area},
                  {"perimeter", perimeter}},
      .mechanics = [](const Curve& /*shape*/, const std::vector<double>& values) {
        return std::make_shared<DropMechanics>(values[0]);
      }};
  return kind;
}

}  // namespace mlarm
