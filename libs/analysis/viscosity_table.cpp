#include "analysis/run_tables.hpp"
#include "geometry/measures.hpp"
#include "stepping/rheology.hpp"
#include "support/error.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

/// The fluid's area, and what it dissipates without vesicles.
struct EmptyDevice {
  double area = 0;
  double power = 0;
};

/// A channel counts over its `length` alone. Its ends hold Poiseuille's flow.
EmptyDevice empty_device(const SavedRun& run, const Suspension& suspension) {
  EmptyDevice device{0, empty_dissipation(suspension)};
  const std::vector<Curve>& walls = suspension.walls.curves();
  for (const Curve& wall : walls) device.area += (&wall == walls.data() ? 1 : -1) * area(wall);
  if (run.flow_type != "channel") return device;
  const Curve& wall = walls[0];
  const ScalarField beyond =
      wall.real() - wall.real().max(-run.half_length()).min(run.half_length());
  const ScalarField strips = beyond * derivative(wall).imag() * (2 * pi / double(wall.size()));
  const ScalarField shear_rate =
      wall.imag() * (12 * run.flow.number("flow_rate") / std::pow(run.flow.number("width"), 3));
  device.area -= strips.sum();
  device.power -= run.viscosity * (shear_rate.square() * strips).sum();
  return device;
}

}  // namespace

std::string viscosity_table(const SavedRun& run, const Selection& selection) {
  const auto refuse = [&](const char* cause) {
    return InputError("{}: no viscosity can be measured, because {}", run.path().string(), cause);
  };
  if (run.flow_type == "taylor_green") throw refuse("a force within the fluid drives this flow");
  const std::vector<std::size_t> frames = run.frames(selection);
  const Suspension suspension = run.suspension();
  const bool confined = !suspension.walls.empty();
  const EmptyDevice device = confined ? empty_device(run, suspension) : EmptyDevice{};
  double fraction = 0;
  for (const Material& material : suspension.materials) fraction += material.area() / device.area;
  std::string csv =
      "time,area_fraction,effective_viscosity,relative_viscosity,intrinsic_viscosity\n";
  const Complex pressure_gradient = run.pressure_gradient();
  Progress progress("measuring");
  for (const std::size_t frame : frames) {
    const Dissipation power = vesicle_dissipation(suspension, run.shapes(frame), pressure_gradient);
    if (!((confined ? device.power : power.displaced) > 0))
      throw refuse("the fluid is not sheared");
    const double gain = power.added / (confined ? device.power : power.displaced);
    csv += confined ? fmt::format("{:.12g},{:.9g},{:.9g},{:.9g},{:.9g}\n", run.times()[frame],
                                  fraction, run.viscosity * (1 + gain), 1 + gain, gain / fraction)
                    : fmt::format("{:.12g},,,,{:.9g}\n", run.times()[frame], gain);
    progress.update(double(frame - frames[0] + 1) / double(frames.size()));
  }
  return csv;
}

}  // namespace mlarm
