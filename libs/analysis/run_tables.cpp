#include "analysis/run_tables.hpp"

#include <fmt/format.h>

#include "geometry/measures.hpp"
#include "problem/particle_kinds.hpp"
#include "support/error.hpp"
#include "vesicle/observables.hpp"

namespace mlarm {
namespace {

/// The quadrature on a membrane's own points would only return the perimeter that it was given.
double true_length(const Curve& shape) { return perimeter(resample(shape, 8 * shape.size())); }

/// How far the vesicles have turned and slid from one frame to the next.
class Turns {
 public:
  Turns(const RunReader& run, std::size_t frame)
      : before_(run.windings(frame > 0 ? frame - 1 : 0)), now_(run.windings(frame)) {}

  /// The tank-treading distance.
  double slid(std::size_t i, const Curve& before, const Curve& now) const {
    return is_far(i) ? change(i).imag() / (2 * pi) * perimeter(now)
                     : tank_treading_distance(before, now);
  }

  /// The turn of the long axis, to within a right angle.
  double roughly_turned(std::size_t i) const {
    return is_far(i) ? change(i).real() - change(i).imag() : 0;
  }

 private:
  Complex change(std::size_t i) const { return now_[i] - before_[i]; }
  /// Otherwise the two shapes tell it, even where the vesicle is nearly round.
  bool is_far(std::size_t i) const { return !now_.empty() && std::abs(change(i).real()) > pi / 4; }

  std::vector<Complex> before_;
  std::vector<Complex> now_;
};

std::string vesicle_table(const RunReader& run) {
  std::string csv =
      "time,vesicle,x,y,angle,area,perimeter,bending_energy,tank_treading_speed,population\n";
  const std::vector<Material> materials = run.materials();
  const std::vector<double>& times = run.times();
  const std::vector<std::int64_t> populations = run.populations();
  std::vector<Curve> before;
  for (std::size_t frame = 0; frame < times.size(); ++frame) {
    const std::vector<Curve> shapes = run.shapes(frame);
    const Turns turns(run, frame);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Curve& shape = shapes[i];
      const Complex center = centroid(shape);
      csv +=
          fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g},{:.12g},{:.12g},{:.12g},", times[frame],
                      i + 1, center.real(), center.imag(), inclination(shape) / degree, area(shape),
                      true_length(shape), bending_energy(shape, materials[i]));
      if (frame > 0) {
        csv += fmt::format("{:.12g}",
                           turns.slid(i, before[i], shape) / (times[frame] - times[frame - 1]));
      }
      csv += fmt::format(",{}\n", populations[i]);
    }
    before = shapes;
  }
  return csv;
}

std::string wall_table(const RunReader& run) {
  std::string csv = "time,wall,force_x,force_y,torque\n";
  for (std::size_t frame = 0; frame < run.times().size(); ++frame) {
    const std::vector<WallLoad> loads = run.wall_loads(frame);
    for (std::size_t k = 0; k < loads.size(); ++k) {
      csv += fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g}\n", run.times()[frame], k,
                         loads[k].force.real(), loads[k].force.imag(), loads[k].torque);
    }
  }
  return csv;
}

}  // namespace

std::string motion_table(const SavedRun& run, const Selection& selection) {
  struct Track {
    Complex center;
    double angle = 0;
    double phase = 0;
  };
  std::string csv =
      "time,vesicle,x,y,angle,tank_treading_phase,velocity_x,velocity_y,migration_velocity,"
      "population\n";
  const Across across = run.across(selection);
  const std::vector<std::size_t> frames = run.frames(selection);
  const std::vector<std::int64_t> populations = run.populations();
  std::vector<Track> tracks(run.vesicle_count());
  std::vector<Curve> before;
  for (std::size_t frame = 0; frame <= frames.back(); ++frame) {
    const std::vector<Curve> shapes = run.shapes(frame);
    const std::vector<Complex> shifts = run.shifts(frame);
    const Turns turns(run, frame);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Track last = tracks[i];
      Track& now = tracks[i];
      now.center = centroid(shapes[i]) + shifts[i];
      now.angle += turns.roughly_turned(i);
      now.angle += std::remainder(inclination(shapes[i]) - now.angle, pi);
      std::string rates = ",,";
      if (frame > 0) {
        const double elapsed = run.times()[frame] - run.times()[frame - 1];
        const Complex velocity = (now.center - last.center) / elapsed;
        const double drift = coordinate_of(now.center, across) - coordinate_of(last.center, across);
        now.phase += 2 * pi * turns.slid(i, before[i], shapes[i]) / perimeter(shapes[i]);
        rates = fmt::format("{:.12g},{:.12g},{:.12g}", velocity.real(), velocity.imag(),
                            drift / elapsed);
      }
      if (frame < frames.front()) continue;
      csv += fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g},{:.12g},{},{}\n", run.times()[frame],
                         i + 1, now.center.real(), now.center.imag(), now.angle / degree,
                         now.phase / degree, rates, populations[i]);
    }
    before = shapes;
  }
  return csv;
}

Across across_named(const std::string& name) {
  if (name.empty()) return Across::usual;
  if (name != "x" && name != "y" && name != "radius")
    throw InputError("across: must be x, y or radius, not '{}'", name);
  return name == "x" ? Across::x : name == "y" ? Across::y : Across::radius;
}

const ParticleKind* kind_named(const std::string& name) {
  const auto kind = std::ranges::find(particle_kinds(), name, &ParticleKind::group);
  if (kind != particle_kinds().end()) return *kind;
  if (name == "vesicles") return nullptr;
  std::string known = "vesicles";
  for (const ParticleKind* each : particle_kinds()) known += ", " + each->group;
  throw InputError("kind: there is no '{}'; the kinds are {}", name, known);
}

const std::vector<SelectionTable>& selection_tables() {
  static const std::vector<SelectionTable> tables = [] {
    std::vector<SelectionTable> all{
        {"motion",
         "Unbroken paths and angles, tank-treading phase and migration velocity",
         motion_table,
         {.across = true}},
        {"distribution",
         "Centres and area fraction across the flow",
         distribution_table,
         {.across = true, .bins = true, .kind = true, .population = true}},
        {"profile",
         "The mean velocity across the flow",
         velocity_profile_table,
         {.across = true, .bins = true}},
        {"layers",
         "The widths of the cell-free layers",
         layer_table,
         {.across = true, .kind = true, .population = true}},
        {"viscosity", "Effective and intrinsic viscosity", viscosity_table, {.means = true}},
        {"flow", "Pressure drop and flow rate", flow_table, {.means = true}},
        {"haematocrit",
         "Tube and discharge haematocrit",
         haematocrit_table,
         {.means = true, .population = true}},
        {"wall_stress", "The mean shear stress along each wall", wall_stress_table},
        {"passages", "Each arrival at an outlet, with its transit time", passage_table},
        {"tracers", "The path of each tracer", tracer_table}};
    for (const ParticleKind* kind : particle_kinds()) {
      all.push_back({kind->group, "The path and shape of each " + kind->noun,
                     [kind](const SavedRun& run, const Selection& selection) {
                       return particle_table(run, selection, *kind);
                     }});
    }
    return all;
  }();
  return tables;
}

const std::vector<RunTable>& run_tables() {
  static const std::vector<RunTable> tables{
      {"vesicles", "Centroid, angle, area, perimeter, bending energy and tank-treading speed",
       vesicle_table},
      {"walls", "Force and torque of the fluid on each wall", wall_table}};
  return tables;
}

}  // namespace mlarm
