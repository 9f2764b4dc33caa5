#include "problem/force.hpp"

#include "geometry/measures.hpp"

namespace mlarm {
namespace {

/// A particle's excess weight acts as a hydrostatic pressure on its surface.
class Gravity final : public Force {
 public:
  explicit Gravity(Complex gravity) : gravity_(gravity) {}

  void exert(const Suspension& suspension, const std::vector<Curve>& shapes, double /*time*/,
             Exerted& exerted) const override {
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Material& material = suspension.materials[i];
      if (material.excess_density == 0) continue;
      const Complex weight = material.excess_density * gravity_;
      const Complex center = centroid(shapes[i]);
      exerted.add(i, ((shapes[i] - center) * std::conj(weight)).real() * derivative(shapes[i]) *
                         -imaginary_unit);
      exerted.moment -= weight * material.area() * center;
    }
  }

  double lasting_rate(const Material& material, double viscosity) const override {
    return magnitude(material.excess_density * gravity_) * material.area() /
           (4 * pi * viscosity * material.perimeter);
  }

 private:
  Complex gravity_;
};

}  // namespace

std::shared_ptr<const Force> gravity_force(Complex gravity) {
  return std::make_shared<Gravity>(gravity);
}

void set_forces(Complex gravity, const std::optional<Adhesion>& adhesion, double tolerance,
                Suspension& suspension) {
  suspension.forces.clear();
  if (gravity != Complex{}) suspension.forces.push_back(gravity_force(gravity));
  if (adhesion && adhesion->strength != 0 && suspension.vesicle_count() > 0)
    suspension.forces.push_back(adhesion_force(*adhesion, suspension, tolerance));
}

}  // namespace mlarm
