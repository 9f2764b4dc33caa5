#include "space/config/placement_config.hpp"

#include "space/config/fill_config.hpp"
#include "space/config/particle_config.hpp"
#include "space/runfile/run_arrays.hpp"
#include "space/stepping/degree_choice.hpp"
#include "support/machine.hpp"
#include "support/notice.hpp"
#include "support/text.hpp"

namespace mlarm::space {
namespace {

struct Entry {
  Section section;
  Batch batch;
};

double radius_of(const Series& shape) { return std::cbrt(volume_of(shape) * 3 / (4 * pi)); }

/// Each population of a fill or of a run file gets a number. Single particles share one if their
/// material is the same.
void read_kind(const Section& root, Kind kind, const Problem& problem, std::int64_t& fills,
               std::vector<Entry>& entries) {
  std::vector<std::string> keys = particle_keys(kind);
  keys.emplace_back("fill");
  std::int64_t last = 0;
  std::vector<std::pair<Material, std::int64_t>> singles;
  for (const Section& section : root.list(group_of(kind))) {
    allow_keys(section, keys);
    if (section.has("fill")) {
      for (Batch& batch : read_fill(section, kind, problem, ++fills)) {
        batch.particle.population = ++last;
        entries.push_back({section, std::move(batch)});
      }
      continue;
    }
    const std::int64_t before = last;
    for (Particle& particle : read_particles(section, kind, problem.viscosity)) {
      if (section.has("frame")) {
        last = std::max(last, particle.population += before);
      } else {
        auto known = std::ranges::find(singles, particle.material,
                                       [](const auto& each) { return each.first; });
        if (known == singles.end()) known = singles.insert(known, {particle.material, ++last});
        particle.population = known->second;
      }
      entries.push_back({section, {std::move(particle)}});
    }
  }
}

void check_memory(const Section& root, const std::vector<Entry>& entries, const Settings& settings,
                  double viscosity) {
  std::size_t count = 0;
  for (const Entry& entry : entries) count += entry.batch.count;
  if (count <= Problem::most_without_crowd) return;  // the stepper soon checks those itself
  const Accuracy accuracy(settings, true);
  double bytes = 0;
  for (const auto& [section, batch] : entries) {
    const Index degree =
        first_degree(batch.particle, starting_degree(batch.particle, accuracy), accuracy);
    bytes += double(batch.count) * memory_for(Body(batch.particle, viscosity, degree), accuracy);
  }
  if (bytes < memory_limit()) return;
  root.refuse(
      group_of(std::ranges::max(entries, {}, [](const Entry& each) { return each.batch.count; })
                   .batch.particle.kind),
      fmt::format(
          "{} particles would take {} of memory at a time.tolerance of {:g}, but there are only {}",
          count, size_text(bytes), settings.tolerance, size_text(memory_limit())));
}

/// Decides whether a listed particle is squeezed.
void check_fit(const Section& root, const Domain& domain, Entry& entry) {
  auto& [particle, count, placement] = entry.batch;
  if (!domain.is_periodic()) return;
  const double radius = radius_of(particle.shape);
  if (domain.size.maxCoeff() > 1e4 * radius || domain.size.minCoeff() < 0.2 * radius) {
    root.refuse(
        "flow",
        fmt::format("its sizes must be from 0.2 to 10,000 times the radius of each particle, "
                    "but that of {} is {:.3g}",
                    entry.section.name(), radius));
  }
  if (placement.way == Placement::filled || particle.kind == Kind::rigid ||
      !is_too_wide(particle.shape, domain))
    return;
  if (!(domain.distance(mean_of(particle.shape)) > 0.05 * radius))
    entry.section.refuse("center", "must lie inside the walls");
  placement.way = Placement::squeezed;
}

/// Among the particles that are kept as they are given.
void check_apart(const Problem& problem, const std::vector<const Entry*>& owners) {
  std::vector<std::size_t> kept;
  std::vector<Series> shapes;
  FilmRule rule{{}, 1e-6};
  for (std::size_t i = 0; i < owners.size(); ++i) {
    if (owners[i]->batch.placement.way != Placement::kept) continue;
    kept.push_back(i);
    rule.members.push_back({radius_of(shapes.emplace_back(problem.particles[i].shape))});
  }
  for (const Film& film : find_films(shapes, problem.domain, rule, false).places) {
    const Section& first = owners[kept[film.first]]->section;
    if (film.second == Film::wall) first.refuse("", "crosses or touches the wall");
    if (film.second == film.first)
      first.refuse("", "overlaps or touches its own image in the next period");
    const auto [earlier, later] = std::minmax(kept[film.first], kept[film.second]);
    owners[later]->section.refuse("", "overlaps or touches " + problem.name_of(earlier));
  }
}

/// Whether a surface has passed through itself.
bool is_folded(const Series& shape) {
  const Series unit = centred(shape) / radius_of(shape);
  const LayerRows rows = LayerRows::on_surface(unit, 41, SecondKernel::none, Precision::float32);
  return !((rows.solid_angles().array() - 0.5).abs().maxCoeff() < 0.3);
}

void place(Problem& problem, const std::vector<const Entry*>& owners,
           const std::optional<Path>& resumed) {
  std::vector<Placement> placements;
  const Entry* loose = nullptr;  // the first fill, or else a squeezed particle
  for (const Entry* owner : owners) {
    placements.push_back(owner->batch.placement);
    if (placements.back().way > (loose != nullptr ? loose->batch.placement.way : Placement::kept))
      loose = owner;
  }
  if (loose == nullptr) return;
  const std::vector<Series> stored =
      resumed ? stored_starts(*resumed, owners.size()) : std::vector<Series>();
  for (std::size_t i = 0; i < stored.size(); ++i) {
    if (placements[i].way != Placement::kept) problem.particles[i].shape = stored[i];
  }
  if (!stored.empty()) return;
  const double reached = pack(problem, placements);
  const auto [way, seed, keeps_axis, box] = loose->batch.placement;
  double volume = 0;
  for (std::size_t i = 0; i < owners.size(); ++i) {
    const Series& shape = problem.particles[i].shape;
    if (placements[i].way == Placement::filled) volume += volume_of(shape);
    if (placements[i].way == Placement::kept || reached < 1) continue;
    if (degree_of(shape) > degree_of(owners[i]->batch.particle.shape) && is_folded(shape))
      owners[i]->section.refuse("", "would have to fold on itself to fit");
    if (placements[i].way == Placement::squeezed)
      notice("{} is wider than the walls allow, and starts squeezed", problem.name_of(i));
  }
  if (reached == 1) return;
  if (way == Placement::squeezed)
    loose->section.refuse("", "is too large to be squeezed between the walls, and into its period");
  const double fraction = volume / room_in(problem.domain, box);
  loose->section.refuse(
      "fill",
      fmt::format("the particles jam at a volume fraction of {:.3g}, and do not reach {:.3g}",
                  reached * fraction, fraction));
}

}  // namespace

void add_particles(const Section& root, const Settings& settings,
                   const std::optional<Path>& resumed, Problem& problem) {
  std::vector<Entry> entries;
  std::int64_t fills = 0;
  for (const Kind kind : all_kinds) {
    if (root.has(group_of(kind)) && !root.is_empty_list(group_of(kind)))
      read_kind(root, kind, problem, fills, entries);
  }
  if (entries.empty() && problem.domain.kind == Domain::unbounded)
    root.refuse("", "needs red_cells, capsules, vesicles, drops or rigid_bodies");
  check_memory(root, entries, settings, problem.viscosity);
  std::vector<const Entry*> owners;  // of each particle
  for (Entry& entry : entries) {
    check_fit(root, problem.domain, entry);
    problem.particles.insert(problem.particles.end(), entry.batch.count, entry.batch.particle);
    owners.resize(problem.particles.size(), &entry);
  }
  check_apart(problem, owners);
  place(problem, owners, resumed);
}

}  // namespace mlarm::space
