#include "space/config/run_config.hpp"

#include "space/config/particle_config.hpp"
#include "space/surface/nearest.hpp"
#include "storage/signal_entry.hpp"
#include "support/text.hpp"

namespace mlarm::space {
namespace {

constexpr std::size_t most_particles = 100;  // every pair is summed directly

Tensor read_gradient(const Section& flow) {
  const std::vector<std::vector<double>> rows = flow.rows("gradient", 3, 3);
  Tensor gradient;
  for (Index i = 0; i < 3; ++i) gradient.row(i) = Vector::Map(rows[i].data());
  // Thirds that were typed with a few digits need not add up exactly.
  if (std::abs(gradient.trace()) > 1e-5 * gradient.norm())
    flow.refuse("gradient",
                fmt::format("has the trace {:g}, but a fluid that keeps its volume needs 0",
                            gradient.trace()));
  return gradient - gradient.trace() / 3 * Tensor::Identity();
}

Flow read_flow(const Section& section, double viscosity) {
  const std::string word = lower_case(section.word("type"));
  for (const char* plane : {"parabolic", "vortex", "taylor_green", "couette", "channel", "walls",
                            "periodic_channel", "periodic_cell"}) {
    if (word == plane)
      section.refuse(
          "type",
          word +
              " belongs to two dimensions. In three, use quiescent, shear, extensional or linear");
  }
  const std::string type = section.choice("type", {"quiescent", "shear", "extensional", "linear"});
  Flow flow;
  if (type == "quiescent") {
    section.allow({"type"});
  } else if (type == "linear") {
    section.allow({"type", "gradient", "rate"});
    flow.pattern = read_gradient(section);
    if (section.has("rate")) flow.rate = read_varying(section, "rate");
  } else {
    section.allow({"type", "rate", "stress"});
    flow.pattern = type == "shear" ? Tensor{{0, 1, 0}, {0, 0, 0}, {0, 0, 0}}
                                   : Tensor(Vector(1, -1, 0).asDiagonal());
    const bool has_stress = section.has("stress");
    if (has_stress && section.has("rate")) section.refuse("stress", "cannot be given beside rate");
    flow.rate = read_varying(section, has_stress ? "stress" : "rate");
    if (has_stress) flow.pattern /= viscosity;
  }
  return flow;
}

/// With `strain`, runs at different rates all go equally far.
double read_end(const Section& time, const Flow& flow) {
  if (!time.has("strain")) return time.between("end", 1e-100, 1e100);
  if (time.has("end")) time.refuse("strain", "cannot be given beside end");
  const double end = time.positive("strain") / flow.gradient_at(0).operatorNorm();
  if (flow.rate.amplitude != 0 || !flow.rate.times.empty() || !(end > 1e-100 && end < 1e100))
    time.refuse("strain", "needs a flow at a steady rate that is not 0; give end instead");
  return end;
}

Settings read_settings(const Section& root, const Flow& flow) {
  Settings settings;
  const Section time = root.section("time");
  allow_keys(time, {"end", "strain", "tolerance", "save_every", "step"});
  settings.end = read_end(time, flow);
  settings.tolerance = time.between("tolerance", 1e-8, 1e-2, settings.tolerance);
  if (time.has("save_every")) settings.save_every = time.positive("save_every");
  if (time.has("step")) settings.longest_step = time.between("step", 1e-8 * settings.end, 1e100);
  const Section numerics = root.section("numerics");
  allow_keys(numerics, {"degree", "highest_degree"});
  settings.highest_degree = numerics.integer("highest_degree", Settings::least_degree,
                                             Settings::most_degree, settings.highest_degree);
  if (numerics.has("degree"))
    settings.fixed_degree =
        numerics.integer("degree", Settings::least_degree, Settings::most_degree);
  return settings;
}

void check_apart(const Problem& problem, const std::vector<Section>& entries) {
  std::vector<Projector> surfaces;
  for (const Particle& particle : problem.particles) surfaces.emplace_back(particle.shape);
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    for (std::size_t j = 0; j < surfaces.size(); ++j) {
      if (i == j) continue;
      const double least_gap = 1e-6 * surfaces[i].reach();
      if (surfaces[j].foot(surfaces[i].samples().position.row(0)).distance < least_gap ||
          !approaches(surfaces[i], surfaces[j], least_gap).empty()) {
        entries[std::max(i, j)].refuse("",
                                       "overlaps or touches " + problem.name_of(std::min(i, j)));
      }
    }
  }
}

}  // namespace

bool has_three_dimensions(const Section& root) {
  return root.has("dimension") && root.integer("dimension", 2, 3) == 3;
}

Problem read_surroundings(const Section& root) {
  const Section fluid = root.section("fluid");
  fluid.allow({"viscosity"});
  const bool has_red_cells = root.has("red_cells") && !root.is_empty_list("red_cells");
  const double viscosity = fluid.positive("viscosity", has_red_cells ? plasma_viscosity : 1);
  return {viscosity, read_flow(root.section("flow"), viscosity),
          read_vector(root, "gravity", Vector::Zero())};
}

RunConfig::RunConfig(const Section& root) {
  std::vector<std::string> keys{"dimension", "fluid",    "flow",  "gravity",
                                "time",      "numerics", "solver"};
  for (const Kind kind : all_kinds) keys.emplace_back(group_of(kind));
  allow_keys(root, keys);
  for (const char* key : {"flow", "time"}) {
    if (!root.has(key)) root.refuse(key, "is required but missing");
  }
  if (root.has("solver")) root.choice("solver", {"mlarm", "implicit"});  // they are the same here
  problem = read_surroundings(root);
  settings = read_settings(root, problem.flow);
  std::vector<Section> entries;  // of each particle
  for (const Kind kind : all_kinds) {
    if (!root.has(group_of(kind)) || root.is_empty_list(group_of(kind))) continue;
    for (const Section& entry : root.list(group_of(kind))) {
      for (Particle& particle : read_particles(entry, kind, problem.viscosity)) {
        problem.particles.push_back(std::move(particle));
        entries.push_back(entry);
      }
      if (entries.size() > most_particles)
        root.refuse(
            group_of(kind),
            fmt::format("a run in three dimensions may have at most {} particles", most_particles));
    }
  }
  if (entries.empty())
    root.refuse("", "needs red_cells, capsules, vesicles, drops or rigid_bodies");
  check_apart(problem, entries);
  text = root.text();
}

}  // namespace mlarm::space
