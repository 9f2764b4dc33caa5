#include "problem/flows.hpp"

namespace mlarm {
namespace {

/// A formula that knows its name, so that a run file can say which flow it holds.
struct NamedFlow {
  Complex operator()(Complex z) const { return formula(z, first, second); }

  Complex (*formula)(Complex z, double first, double second);
  FlowName name;
  double first = name.values.empty() ? 0 : name.values.front().second;
  double second = name.values.empty() ? 0 : name.values.back().second;
};

}  // namespace

Flow quiescent_flow() {
  return NamedFlow{[](Complex, double, double) { return Complex{}; }, {"quiescent"}};
}

Flow shear_flow(double rate) {
  return NamedFlow{[](Complex z, double g, double) { return Complex{g * z.imag()}; },
                   {"shear", {{"rate", rate}}}};
}

Flow extensional_flow(double rate) {
  return NamedFlow{[](Complex z, double g, double) { return g * std::conj(z); },
                   {"extensional", {{"rate", rate}}}};
}

Flow parabolic_flow(double speed, double half_width) {
  return NamedFlow{
      [](Complex z, double u, double h) { return Complex{u * (1 - std::pow(z.imag() / h, 2))}; },
      {"parabolic", {{"speed", speed}, {"half_width", half_width}}}};
}

Flow vortex_flow(double strength) {
  return NamedFlow{[](Complex z, double s, double) { return imaginary_unit * z * (s / dot(z, z)); },
                   {"vortex", {{"strength", strength}}}};
}

Flow taylor_green_flow(double speed, double cell) {
  const auto formula = [](Complex z, double u, double side) {
    const double x = pi * z.real() / side;
    const double y = pi * z.imag() / side;
    return u * Complex{std::sin(x) * std::cos(y), -std::cos(x) * std::sin(y)};
  };
  return NamedFlow{formula, {"taylor_green", {{"speed", speed}, {"cell", cell}}}};
}

std::optional<FlowName> name_of_flow(const Flow& flow) {
  const auto* named = flow.target<NamedFlow>();
  return named != nullptr ? std::optional(named->name) : std::nullopt;
}

}  // namespace mlarm
