#pragma once

// Internal: this header may change in any release.

#include "space/algebra/dual.hpp"
#include "space/algebra/triple.hpp"
#include "space/algebra/wide.hpp"
#include "space/particles/particle.hpp"

// The response of a membrane at one point. Its force is minus the derivative of the energy, and of
// half the dissipation, by each derivative of the position. To integrate those against the same
// derivatives of a harmonic gives the force on that harmonic.

namespace mlarm::space {

/// Where the derivatives of some fields lie among the numbers of a point.
struct Slots {
  constexpr Index of(Index field, Index derivative) const {
    return first + field * derivatives + derivative;
  }

  Index first = 0;
  Index fields = 0;
  Index derivatives = 0;
};

namespace given {
inline constexpr Slots shape{0, 3, up_to_second};
inline constexpr Slots velocity{18, 3, up_to_first};
inline constexpr Slots slip{27, 3, 1};  ///< the velocity that the labels want, less the material's
inline constexpr Slots tension{30, 1, 1};
inline constexpr Index count = 31;
}  // namespace given

namespace found {
inline constexpr Slots force{0, 3, up_to_second};
inline constexpr Slots slide{18, 3, 1};  ///< the part of the slip that lies along the surface
inline constexpr Slots constraint{21, 1, 1};
inline constexpr Slots size{22, 2, 1};  ///< volume and area
inline constexpr Index count = 24;
}  // namespace found

/// A symmetric tensor on the surface.
template <typename T>
struct Plane {
  friend T contracted(const Plane& a, const Plane& b) {
    return a.xx * b.xx + 2.0 * (a.xy * b.xy) + a.yy * b.yy;
  }
  /// a b a, which raises both indices if a is the inverse metric.
  friend Plane between(const Plane& a, const Plane& b) {
    const T first = a.xx * b.xx + a.xy * b.xy;
    const T second = a.xx * b.xy + a.xy * b.yy;
    return {first * a.xx + second * a.xy, first * a.xy + second * a.yy,
            (a.xy * b.xx + a.yy * b.xy) * a.xy + (a.xy * b.xy + a.yy * b.yy) * a.yy};
  }
  void add(const T& factor, const Plane& b) {
    *this = {xx + factor * b.xx, xy + factor * b.xy, yy + factor * b.yy};
  }

  T xx, xy, yy;
};

/// The lengths and angles of a surface at a point.
template <typename T>
struct Metric {
  Metric(const Triple<T>& a1, const Triple<T>& a2)
      : area_normal(cross(a1, a2)), lower{dot(a1, a1), dot(a1, a2), dot(a2, a2)} {
    const T square = dot(area_normal, area_normal);
    const T inverse = inverse_root(square);
    area = square * inverse;
    normal = inverse * area_normal;
    const T factor = inverse * inverse;
    upper = {factor * lower.yy, -(factor * lower.xy), factor * lower.xx};
  }

  Triple<T> area_normal, normal;
  Plane<T> lower, upper;
  T area;  ///< for each unit of the labels' area
};

/// What the response needs of the rest shape.
template <typename T>
struct RestPoint {
  Plane<T> upper;
  T area;
};

/// A material in reduced units, as the response uses it.
struct MembraneLaw {
  MembraneLaw(Kind its_kind, const Material& its_material)
      : kind(its_kind), material(its_material) {
    // A stiff area that is held at every point of the grid would lock a series of low degree. So
    // all but a little of the stiffness is left to a tension of degree p − 1, as on a vesicle.
    constexpr double pointwise = 0.5;
    constexpr double least_ratio = 3;
    if (!is_elastic(kind) || material.law != ElasticLaw::skalak) return;
    if (material.dilation_ratio < least_ratio) return;
    compliance = 1 / (material.shear_modulus * (material.dilation_ratio - pointwise));
    material.dilation_ratio = pointwise;
  }

  bool has_tension() const { return kind == Kind::vesicle || compliance > 0; }
  bool needs_velocity() const { return kind == Kind::vesicle || material.membrane_viscosity > 0; }

  Kind kind;
  Material material;
  double compliance = 0;  ///< of a capsule: 1/(G C), for the part of C that its tension stands for
};

/// Adds the elastic stress. Returns by how much the area exceeds what the tension asks for.
///
/// The tension enters as a multiplier of the area itself. As one of I₂, a compression would give
/// the waves that it does not hold a negative stiffness.
template <typename T>
T add_elastic_stress(const MembraneLaw& law, const Metric<T>& metric, const RestPoint<T>& rest,
                     const T& tension, Plane<T>& stress) {
  const Material& material = law.material;
  const double modulus = material.shear_modulus;
  const T stretch = metric.area * reciprocal(rest.area);
  const T ratio = stretch * stretch;
  T first = modulus;  // twice the energy's derivative by I₁
  T second = 0;       // and by I₂, times I₂ + 1
  if (material.law == ElasticLaw::skalak) {
    first = modulus * (contracted(rest.upper, metric.lower) - T(1));
    second = modulus * (ratio * (material.dilation_ratio * (ratio - T(1)) - T(1)));
  } else {
    second = -modulus * reciprocal(ratio);
  }
  stress.add(rest.area * first, rest.upper);
  const T asked = T(1) + 0.5 * law.compliance * tension;  // the stretch of the area
  stress.add(rest.area * second + 0.5 * (metric.area * tension * asked * (asked + T(1))),
             metric.upper);
  return metric.area - rest.area * asked;
}

/// `in(slot)` gives the numbers that are `given`, and `out(slot, value)` takes those `found`. The
/// `pressure` pushes from inside, and `weight` is gravity times the excess density.
template <typename T, typename In, typename Out>
void respond_at_point(const MembraneLaw& law, const RestPoint<T>& rest, const T& pressure,
                      const Vector& weight, const In& in, const Out& out) {
  const auto get = [&](Slots slots, Index d) {
    return Triple<T>{in(slots.of(0, d)), in(slots.of(1, d)), in(slots.of(2, d))};
  };
  const auto put = [&](Slots slots, Index d, const Triple<T>& v) {
    out(slots.of(0, d), v.x), out(slots.of(1, d), v.y), out(slots.of(2, d), v.z);
  };
  const Material& material = law.material;
  const Triple<T> x = get(given::shape, value);
  const Triple<T> a1 = get(given::shape, d1);
  const Triple<T> a2 = get(given::shape, d2);
  const Metric<T> metric(a1, a2);
  const Plane<T>& upper = metric.upper;
  const Triple<T>& normal = metric.normal;
  const T tension = law.has_tension() ? in(given::tension.first) : T(0);
  Plane<T> stress{0, 0, 0};  // times the area
  T isotropic = law.kind == Kind::vesicle ? tension : T(material.surface_tension);
  if (is_elastic(law.kind))
    out(found::constraint.first, add_elastic_stress(law, metric, rest, tension, stress));
  if (law.needs_velocity()) {
    const Triple<T> u1 = get(given::velocity, d1);
    const Triple<T> u2 = get(given::velocity, d2);
    const Plane<T> rate{dot(a1, u1), 0.5 * (dot(a1, u2) + dot(a2, u1)), dot(a2, u2)};
    const T divergence = contracted(upper, rate);
    stress.add(2 * material.membrane_viscosity * metric.area, between(upper, rate));
    isotropic += -material.membrane_viscosity * divergence;
    if (law.kind == Kind::vesicle) out(found::constraint.first, metric.area * divergence);
  }
  const std::array<Triple<T>, 3> second{get(given::shape, d11), get(given::shape, d12),
                                        get(given::shape, d22)};
  const Plane<T> bend{dot(normal, second[0]), dot(normal, second[1]), dot(normal, second[2])};
  const T excess = -contracted(upper, bend) - T(material.spontaneous_curvature);
  const T moment = material.bending_rigidity * (excess * metric.area);
  stress.add(2.0 * moment, between(upper, bend));
  stress.add(isotropic * metric.area + 0.5 * (moment * excess), upper);
  const Triple<T> mean = upper.xx * second[0] + (2.0 * upper.xy) * second[1] + upper.yy * second[2];
  const T along1 = -(moment * dot(mean, a1));
  const T along2 = -(moment * dot(mean, a2));
  const T load = pressure + weight.x() * x.x + weight.y() * x.y + weight.z() * x.z;
  put(found::force, value, load * metric.area_normal);
  put(found::force, d1,
      (upper.xx * along1 + upper.xy * along2) * normal - stress.xx * a1 - stress.xy * a2);
  put(found::force, d2,
      (upper.xy * along1 + upper.yy * along2) * normal - stress.xy * a1 - stress.yy * a2);
  put(found::force, d11, (moment * upper.xx) * normal);
  put(found::force, d12, (2.0 * (moment * upper.xy)) * normal);
  put(found::force, d22, (moment * upper.yy) * normal);
  if (slides(law.kind)) {
    const Triple<T> slip = get(given::slip, value);
    put(found::slide, value, slip - dot(slip, normal) * normal);
  }
  out(found::size.of(0, 0), (1.0 / 3) * dot(x, metric.area_normal));
  out(found::size.of(1, 0), metric.area);
}

}  // namespace mlarm::space
