#include "space/analysis/saved_run.hpp"

#include "space/config/run_config.hpp"
#include "storage/frame_choice.hpp"

namespace mlarm::space {

SavedRun::SavedRun(const Path& path)
    : RunReader(path),
      pressure_drops(over_time("pressure_drop")),
      flow_rates(over_time("flow_rate")),
      problem(read_surroundings(Section::parse(config(), path))) {
  problem.particles = particles();
  if (problem.domain.is_channel() && (pressure_drops.empty() || flow_rates.empty()))
    throw InputError("{}: is damaged, since it lacks its pressure drop or flow rate",
                     path.string());
}

TableRows SavedRun::rows(const Selection& selection) const {
  return {times(), frames_between(times(), selection.from, selection.to, path()), selection.means};
}

std::vector<std::size_t> SavedRun::members(const Selection& selection) const {
  if (particles().empty()) throw InputError("{}: has no particles", path().string());
  const std::string kind = selection.kind.empty() ? group_of(particles()[0].kind) : selection.kind;
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < particles().size(); ++i) {
    const Particle& each = particles()[i];
    if (group_of(each.kind) == kind &&
        (selection.population == 0 || each.population == selection.population))
      chosen.push_back(i);
  }
  if (chosen.empty()) {
    throw InputError(
        "{}: has no {}{}", path().string(), kind,
        selection.population == 0 ? "" : fmt::format(" of population {}", selection.population));
  }
  return chosen;
}

Across SavedRun::across(const Selection& selection) const {
  const std::string& name = selection.across;
  const bool is_tube = problem.domain.kind == Domain::tube;
  if (name.empty()) return {is_tube ? Across::radius : 1};
  if (name == "radius" && is_tube) return {Across::radius};
  if (name != "x" && name != "y" && name != "z")
    throw InputError("across: must be x, y or z, or in a tube radius, but is '{}'", name);
  return {name[0] - 'x'};
}

std::string table_of(const SavedRun& run, const std::string& name, const Selection& selection) {
  using Table = std::string (*)(const SavedRun&, const Selection&);
  const std::vector<std::pair<std::string, Table>> tables{{"motion", motion_table},
                                                          {"flow", flow_table},
                                                          {"viscosity", viscosity_table},
                                                          {"haematocrit", haematocrit_table},
                                                          {"distribution", distribution_table},
                                                          {"layers", layer_table},
                                                          {"profile", velocity_profile_table}};
  const bool takes_members =
      name == "motion" || name == "haematocrit" || name == "distribution" || name == "layers";
  if (selection.population != 0 && !takes_members)
    throw InputError("population: is for motion, distribution, layers and haematocrit, not for {}",
                     name);
  std::string known;
  for (const Kind kind : all_kinds) {
    if (std::ranges::count(run.particles(), kind, &Particle::kind) == 0) continue;
    if (name == group_of(kind))
      return particle_table(run, {.from = selection.from, .to = selection.to, .kind = name});
    known += std::string(group_of(kind)) + ", ";
  }
  for (const auto& [its_name, table] : tables) {
    if (name == its_name) return table(run, selection);
    known += its_name + ", ";
  }
  throw InputError("{}: has no table '{}'. Of this run in three dimensions there are: {}field",
                   run.path().string(), name, known);
}

}  // namespace mlarm::space
