#include "datagen/surface_cases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/Eigenvalues>
#include <array>

// Each draw has a statement of its own, since the order of a call's arguments is not fixed.

namespace mlarm {
namespace {

/// In µm, s and Pa·s. Only ratios matter, so these units stand for all.
class CaseMaker {
 public:
  CaseMaker(Random& random, double most_strain) : random_(random), most_strain_(most_strain) {}

  SurfaceCase make() {
    const bool is_cell = chance(0.8);
    is_cell ? add_cell() : add_capsule();
    const std::string driving = is_cell && chance(0.2) ? tweezers() : flow(is_cell);
    return {fmt::format("{{dimension: 3, fluid: {{viscosity: {}}}, capsules: [{{{}}}], {}}}",
                        viscosity_, fmt::join(keys_, ", "), driving),
            !is_cell};
  }

 private:
  static constexpr double modulus = 5;
  static constexpr double radius = 2.82;

  bool chance(double share) { return random_.uniform() < share; }

  void add(const char* key, double low, double high) {
    keys_.push_back(fmt::format("{}: {}", key, random_.log_uniform(low, high)));
  }

  void add_spheroid(double low, double high, const char* shape) {
    add("reduced_volume", low, high);
    keys_.push_back(fmt::format("radius: {}, shape: {}", radius, shape));
  }

  /// A membrane that hardly stretches, round a flat shape.
  void add_cell() {
    viscosity_ = random_.log_uniform(1e-3, 0.12);
    if (chance(0.85)) {
      keys_.emplace_back("shape: biconcave");
    } else {
      add_spheroid(0.6, 0.85, chance(0.7) ? "oblate" : "prolate");
    }
    if (chance(0.15))
      keys_.push_back(
          fmt::format("rest_shape: {{reduced_volume: {}}}", random_.uniform(0.7, 0.97)));
    chance(0.6) ? add("dilation_ratio", 80, 125) : add("dilation_ratio", 10, 1e4);
    chance(0.6) ? add("bending_rigidity", 0.14, 0.3) : add("bending_rigidity", 0.06, 0.8);
    if (chance(0.8)) add("membrane_viscosity", 0.05, 1);
    add("inner_viscosity", 4e-3, 15e-3);
    keys_.push_back(fmt::format("shear_modulus: {}", modulus));
  }

  void add_capsule() {
    viscosity_ = 0.01;
    if (chance(0.3)) {
      keys_.push_back(fmt::format("radius: {}", radius));
    } else {
      const Eigen::Array3d axes =
          Eigen::Array3d::NullaryExpr([&] { return random_.log_uniform(1, 2.5); });
      keys_.push_back(
          fmt::format("semi_axes: [{}]",
                      fmt::join(Eigen::Array3d(radius * axes / std::cbrt(axes.prod())), ", ")));
    }
    if (chance(0.6)) {
      add("dilation_ratio", 1, 300);
    } else {
      keys_.emplace_back("law: neo_hookean");
    }
    add("bending_rigidity", 0.1, 2);
    if (chance(0.25)) add("membrane_viscosity", 3e-3, 0.3);
    add("viscosity_contrast", 0.1, 10);
    keys_.push_back(fmt::format("shear_modulus: {}", modulus));
  }

  double strain(double low, double high) {
    return std::min(most_strain_, random_.log_uniform(low, high));
  }

  /// One value in four stops, turns round or swings.
  std::string signal(double value, double end) {
    if (chance(0.75)) return fmt::format("{}", value);
    if (chance(0.25))
      return fmt::format("{{mean: {}, amplitude: {}, period: {}}}", value / 2, value / 2, end / 2);
    return fmt::format("{{times: [{0}, {0}], values: [{1}, {2}]}}", 0.4 * end, value,
                       chance(0.7) ? 0 : -value / 2);
  }

  std::string tweezers() {
    const double end = 0.05 * strain(1, 8);
    const std::string force = signal(random_.log_uniform(10, 200), end);
    keys_.push_back(
        fmt::format("pull: {{force: {}, patch: {}}}", force, random_.uniform(1.6, 2.6)));
    return fmt::format("flow: {{type: quiescent}}, time: {{end: {}}}", end);
  }

  std::string flow(bool is_cell) {
    std::array<double, 3> axis{0, 1, 0};
    if (chance(0.6)) std::ranges::generate(axis, [&] { return random_.normal(); });
    keys_.push_back(fmt::format("axis: [{}]", fmt::join(axis, ", ")));
    const bool is_shear = chance(0.78);
    Eigen::Matrix3d pattern = Eigen::Vector3d::UnitX() * Eigen::RowVector3d::UnitY();
    if (!is_shear) {
      pattern = Eigen::Vector3d(1, -1, 0).asDiagonal();
      if (chance(0.5)) pattern = Eigen::Matrix3d::NullaryExpr([&] { return random_.normal(); });
      pattern.diagonal().array() -= pattern.trace() / 3;
      pattern /= pattern.operatorNorm();
    }
    // A stronger extension would tear a neo-Hookean membrane.
    const double capillary =
        (is_cell ? random_.log_uniform(0.03, 4) : random_.log_uniform(0.2, 1.5)) * (is_shear ? 1
                                                                                    : is_cell
                                                                                        ? 0.3
                                                                                        : 0.12);
    const double rate = capillary * modulus / (viscosity_ * radius);
    const double end = (is_shear ? strain(2.5, 11) : strain(1, 4)) / rate;
    const auto row = [&](int i) {
      return fmt::format("[{}, {}, {}]", pattern(i, 0), pattern(i, 1), pattern(i, 2));
    };
    return fmt::format(
        "flow: {{type: linear, rate: {}, gradient: [{}, {}, {}]}}, time: {{end: {}}}",
        signal(rate, end), row(0), row(1), row(2), end);
  }

  Random& random_;
  double most_strain_;
  double viscosity_ = 0;
  std::vector<std::string> keys_;
};

}  // namespace

SurfaceCase random_surface_case(Random& random, double most_strain) {
  return CaseMaker(random, most_strain).make();
}

}  // namespace mlarm
