#include "analysis/driving_power.hpp"
#include "analysis/run_tables.hpp"
#include "storage/time_series.hpp"
#include "support/error.hpp"

namespace mlarm {

std::string viscosity_table(const SavedRun& run, const Selection& selection) {
  const auto refuse = [&](const char* cause) {
    return InputError("{}: no viscosity can be measured, because {}", run.path().string(), cause);
  };
  if (run.flow_type == "taylor_green") throw refuse("a force within the fluid drives this flow");
  DrivingPower driving(run);
  const bool confined = driving.area() > 0;
  double fraction = confined ? 0 : no_value;
  for (const Material& material : driving.suspension().materials)
    fraction += material.area() / driving.area();
  std::vector<std::string> columns{"area_fraction", "effective_viscosity", "relative_viscosity",
                                   "intrinsic_viscosity"};
  if (driving.suspension().periodic_domain) columns.emplace_back("normal_stress_difference");
  // A flow that changes with time may stop, and the vesicles' relaxation then outweighs it.
  constexpr double most_gain = 1e12;
  using Row = Eigen::Array<double, 5, 1>;
  const Row largest(most_gain, run.viscosity * most_gain, most_gain,
                    most_gain / (confined ? fraction : 1), std::numeric_limits<double>::infinity());
  bool sheared = false;
  std::string csv = ratio_table(rows_of(run, selection), columns, largest, [&](std::size_t frame) {
    const auto [empty, vesicles] = driving.at(frame);
    const double plain = std::max(0.0, confined ? empty : vesicles.displaced);
    sheared = sheared || plain > std::abs(vesicles.added) / most_gain;
    const double power = confined ? plain + vesicles.added : no_value;
    return Ratios{
        Row(fraction, run.viscosity * power, power, vesicles.added / (confined ? fraction : 1),
            2 * vesicles.stresslet.real() / driving.area()),
        Row(1, plain, plain, plain, 1)};
  });
  if (!sheared)
    throw refuse(confined || !driving.suspension().materials.empty()
                     ? "the fluid is not sheared"
                     : "it has neither walls nor vesicles");
  return csv;
}

}  // namespace mlarm
