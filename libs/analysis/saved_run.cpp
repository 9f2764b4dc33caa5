#include "analysis/saved_run.hpp"

#include "config/config_text.hpp"
#include "config/particle_entries.hpp"
#include "geometry/fourier.hpp"
#include "geometry/open_curve.hpp"
#include "problem/force.hpp"
#include "problem/particle_kinds.hpp"
#include "runfile/frame_arrays.hpp"
#include "storage/frame_choice.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

Section stored_section(const RunReader& run, const std::string& key) {
  return Section::parse(run.origin().config, run.path()).section(key);
}

/// A run file pads the harmonics of a membrane with zeros.
Curve without_padding(const Curve& shape) {
  const ScalarField size = magnitude(to_spectrum(shape));
  const double rounding = 1e-14 * (size[0] + size[1]);
  const auto highest =
      Index((harmonics(shape.size()).abs() * (size > rounding).cast<double>()).maxCoeff());
  const Index points = std::max<Index>(16, (2 * highest + 5) / 4 * 4);
  return points < shape.size() ? resample(shape, points) : shape;
}

/// Gives the walls and their drives so many times the points.
void refine_walls(Index factor, std::vector<Wall>& walls, std::vector<Drive>& drives) {
  for (Drive& drive : drives) {
    std::vector<VectorField> parts;
    for (Index start = 0; start < drive.wall_velocity.size();) {
      const Index points = walls[parts.size()].curve.size();
      parts.push_back(resample(drive.wall_velocity.segment(start, points), factor * points));
      start += points;
    }
    drive.wall_velocity = joined(parts);
  }
  for (Wall& wall : walls) {
    const Index points = factor * wall.curve.size();
    wall = {resample_open(wall.curve, wall.advance, points), resample(wall.velocity, points),
            wall.advance};
  }
}

}  // namespace

SavedRun::SavedRun(const Path& path)
    : RunReader(path),
      flow(stored_section(*this, "flow")),
      flow_type(flow.word("type")),
      viscosity(stored_section(*this, "fluid").positive("viscosity", 1)) {
  driven_.periodicity = periodicity();
  driven_.drives = drives();
  if (flow_type != "channel" || !has_throughput()) return;
  // A pressure drop drove it. To know the flow rate that it reached comes to the same.
  const VectorField velocity = joined(wall_velocities());
  const double unit = velocity.real().sum() < 0 ? -1 : 1;
  Signal rate{.mean = -unit, .times = times()};
  for (std::size_t frame = 0; frame < times().size(); ++frame)
    rate.values.push_back(throughput(frame).flux.real());
  driven_.drives = {{rate, {}, unit * velocity}};
}

std::vector<Curve> SavedRun::own_shapes(std::size_t frame) const {
  std::vector<Curve> curves = shapes(frame);
  if (!stored_section(*this, "time").has("tolerance")) return curves;
  for (Curve& curve : curves) curve = without_padding(curve);
  for (const ParticleKind* kind : particle_kinds())
    std::ranges::move(shapes_of(*kind, frame), std::back_inserter(curves));
  return curves;
}

Lattice SavedRun::lattice(std::size_t frame) const { return driven_.lattice_at(times()[frame]); }

std::vector<Curve> SavedRun::shapes_in_cell(std::size_t frame, const ParticleKind* kind) const {
  std::vector<Curve> curves = kind != nullptr ? shapes_of(*kind, frame) : shapes(frame);
  const Lattice cells = lattice(frame);
  for (Curve& curve : curves) curve -= cells.cell_of(curve.mean());
  return curves;
}

std::vector<std::size_t> SavedRun::members(const Selection& selection) const {
  const std::size_t count = shapes_in_cell(0, selection.kind).size();
  if (count == 0)
    throw InputError("{}: has no {}; --kind chooses what to measure", path().string(),
                     selection.kind != nullptr ? selection.kind->group : "vesicles");
  if (selection.population != 0 && selection.kind != nullptr)
    throw InputError("--population: only vesicles have populations");
  const std::vector<std::int64_t> numbers = populations();
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < count; ++i) {
    if (selection.population == 0 || numbers[i] == selection.population) chosen.push_back(i);
  }
  if (chosen.empty())
    throw InputError("--population: {} has no vesicle of population {}; its last is {}",
                     path().string(), selection.population, std::ranges::max(numbers));
  return chosen;
}

std::vector<Wall> SavedRun::walls() const {
  const std::vector<VectorField> velocities = wall_velocities();
  const Lattice cells = lattice(0);
  std::vector<Wall> list;
  for (const Curve& curve : wall_curves()) {
    const std::size_t k = list.size();
    const bool is_side = k < 2 && !cells.is_double();
    list.push_back({curve, k < velocities.size() ? velocities[k] : VectorField(),
                    is_side ? (k == 0 ? 1 : -1) * cells.along.real() : 0});
    if (k < velocities.size() && velocities[k].size() != curve.size())
      throw InputError("{}: damaged: 'wall_velocity/{}' has the wrong size", path().string(), k);
  }
  if (!cells.empty() &&
      (velocities.size() != list.size() || (!cells.is_double() && list.size() < 2)))
    throw InputError("{}: damaged: it lacks walls of its periodic domain", path().string());
  return list;
}

std::vector<Polygon> SavedRun::fluid_outlines() const {
  const Lattice cells = lattice(0);
  std::vector<Polygon> outlines;
  if (cells.is_double()) {
    const Complex corner = cells.cell() / 2.0;
    outlines.emplace_back(4) << corner, -std::conj(corner), -corner, std::conj(corner);
    outlines[0] = evenly_spaced(outlines[0], 1 << 16);
  }
  for (const Wall& wall : walls()) {
    Polygon polygon =
        resample_open(wall.curve, wall.advance, std::max<Index>(4096, 4 * wall.curve.size()));
    polygon.real() = polygon.real().max(-half_length()).min(half_length());
    if (wall.advance != 0)
      polygon = joined({polygon, Polygon::Constant(1, polygon[0] + wall.advance)});
    if (wall.advance < 0) {
      outlines[0] = joined({outlines[0], polygon});
    } else {
      outlines.emplace_back(outlines.empty() ? polygon : Polygon(polygon.reverse()));
    }
  }
  return outlines;
}

Suspension SavedRun::suspension() const {
  Suspension result = walled();
  const Section config = Section::parse(origin().config, path());
  const double tolerance = config.section("time").number("tolerance", 1e-4);
  set_forces(read_gravity(config), read_adhesion(config), tolerance, result);
  result.roughness = read_roughness(config);
  return result;
}

Suspension SavedRun::walled() const {
  if (flow_type == custom_flow && !program_flow) {
    throw InputError(
        "{}: its flow was a function in a program, so the file does not hold it. Measure the fluid "
        "in that program, with the class Fluid",
        path().string());
  }
  Suspension result = driven_;
  result.viscosity = viscosity;
  result.materials = materials();
  result.add_particles(particles());
  result.unsteady_flow = program_flow;
  if (program_flow) return result;
  std::vector<Wall> list = walls();
  const Periodicity& periodic = driven_.periodicity;
  if (periodic.lattice.empty() && (list.empty() || list.back().velocity.size() == 0)) {
    const FlowConfig config = read_flow(flow);
    result.flow = config.flow;
    set_boundaries(config, result.finest_spacing(most_points(shapes(0))), Walls::full_tolerance, 1,
                   result);
    return result;
  }
  if (!list.empty()) result.empty_length = spacing_of(list[0].curve, list[0].advance);
  if (stored_section(*this, "time")
          .has("tolerance")) {  // the file has the coarsest walls of the run
    const double finer = std::exp2(double(checkpoint().history.wall_level) / 2);
    const double room = most_wall_points / std::max(1.0, double(most_points(wall_curves())));
    refine_walls(std::max<Index>(1, Index(std::min(std::ceil(finer), room))), list, result.drives);
  }
  if (periodic.lattice.empty()) {
    result.set_walls(std::move(list));
    return result;
  }
  result.flow = shear_flow(periodic.shear_rate);
  for (Drive& drive : result.drives) drive.flow = shear_flow(drive.shear_rate);
  result.set_periodic(list, periodic, Walls::full_tolerance);
  return result;
}

Complex SavedRun::pressure_gradient() const { return pressure_gradient_at(0); }

Complex SavedRun::pressure_gradient_at(double time) const {
  if (flow_type != "parabolic") return 0;
  const FlowConfig config = read_flow(flow);
  Complex gradient = config.pressure_gradient;
  for (const Variation& each : config.variations)
    gradient += each.signal.at(time) * each.pressure_gradient;
  return viscosity * gradient;
}

std::vector<std::size_t> SavedRun::frames(const Selection& selection) const {
  return frames_between(times(), selection.from, selection.to, path());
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
