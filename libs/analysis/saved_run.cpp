#include "analysis/saved_run.hpp"

#include "config/config_text.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

Section stored_section(const RunReader& run, const std::string& key) {
  return Section::parse(run.origin().config, run.path()).section(key);
}

}  // namespace

SavedRun::SavedRun(const Path& path)
    : RunReader(path),
      flow(stored_section(*this, "flow")),
      flow_type(flow.word("type")),
      viscosity(stored_section(*this, "fluid").positive("viscosity", 1)) {}

Suspension SavedRun::suspension() const {
  if (flow_type == custom_flow) {
    throw InputError(
        "{}: its flow was a function in a program, so the file does not hold it. Measure the fluid "
        "in that program, with the class Fluid",
        path().string());
  }
  Suspension result;
  result.viscosity = viscosity;
  result.materials = materials();
  const std::vector<Curve> curves = wall_curves();
  const std::vector<VectorField> velocities = wall_velocities();
  if (curves.empty() || velocities.size() != curves.size()) {
    const FlowConfig config = read_flow(flow);
    result.flow = config.flow;
    result.set_walls(discretised_walls(config, result.finest_spacing(shapes(0)[0].size())));
    return result;
  }
  std::vector<Wall> walls;
  for (std::size_t k = 0; k < curves.size(); ++k) {
    if (velocities[k].size() != curves[k].size()) {
      throw InputError("{}: damaged: 'wall_velocity/{}' has the wrong size", path().string(), k);
    }
    walls.push_back({curves[k], velocities[k]});
  }
  result.set_walls(std::move(walls));
  return result;
}

Complex SavedRun::pressure_gradient() const {
  return wall_curves().empty() ? viscosity * read_flow(flow).pressure_gradient : 0;
}

std::vector<std::size_t> SavedRun::frames(const Selection& selection) const {
  const double rounding = 1e-9 * times().back();
  std::vector<std::size_t> chosen;
  for (std::size_t frame = 0; frame < times().size(); ++frame) {
    const double time = times()[frame];
    if (time >= selection.from - rounding && time <= selection.to + rounding)
      chosen.push_back(frame);
  }
  if (chosen.empty()) {
    throw InputError("--from, --to: {} has no frame there; it runs from t = 0 to {:g}",
                     path().string(), times().back());
  }
  return chosen;
}

Across SavedRun::across(const Selection& selection) const {
  if (selection.across != Across::usual) return selection.across;
  return flow_type == "couette" || flow_type == "vortex" ? Across::radius : Across::y;
}

double SavedRun::half_length() const {
  return flow_type == "channel" ? flow.positive("length") / 2
                                : std::numeric_limits<double>::infinity();
}

double coordinate_of(Complex point, Across across) {
  return across == Across::radius ? magnitude(point)
         : across == Across::x    ? point.real()
                                  : point.imag();
}

}  // namespace mlarm
