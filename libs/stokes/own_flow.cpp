#include "stokes/own_flow.hpp"

#include "geometry/fourier.hpp"
#include "stokes/lane_series.hpp"
#include "support/scratch.hpp"

// A constant density has no flow outside, so each sum takes the density less its value at the
// target. With r = z − y, the signed density σ and primes for derivatives in α,
//
//     u = ∮ (ρ − ρ₀) dy/r + (σ − σ₀) conj(dy/r) − (r/r̄) conj(ρ′) dα,
//
// and that integrand is smooth.

namespace mlarm {

VectorField own_flow(const Curve& curve, const Layer& layer) {
  using Z = ComplexLanes<double>;
  const Index points = curve.size();
  const double step = 2 * pi / double(points);
  const VectorField& rho = layer.density;
  VectorField sigma = layer.sign * rho;
  if (layer.opposite.size() > 0) sigma -= 2 * layer.sign * layer.opposite;
  const VectorField element = derivative(curve) * step;
  const VectorField change = derivative(rho) * step;
  VectorField flow =
      -change - derivative(sigma) * step - element / element.conjugate() * change.conjugate();
  vectorised([&] {
    for (Index first = 0; first < points; first += Z::Part::count) {
      const Z z = load_lanes<double>(span_of(curve), first);
      const Z own_rho = load_lanes<double>(span_of(rho), first);
      const Z own_sigma = load_lanes<double>(span_of(sigma), first);
      Z sum{0, 0};
      for (Index j = 0; j < points; ++j) {
        const Z r = z - Z::all(curve[j]);
        const Z inverse =
            conj(r) * (1 / max(dot(r, r), Z::Part(1e-300)));  // 0 at the target itself
        const Z cauchy = Z::all(element[j]) * inverse;
        sum += (Z::all(rho[j]) - own_rho) * cauchy + (Z::all(sigma[j]) - own_sigma) * conj(cauchy) -
               r * conj(inverse * Z::all(change[j]));
      }
      for (int lane = 0; lane < Z::Part::count && first + lane < points; ++lane)
        flow[first + lane] += sum[lane];
    }
  });
  return flow;
}

}  // namespace mlarm
