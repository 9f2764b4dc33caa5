#include "config/particle_entries.hpp"

#include "config/file_entry.hpp"
#include "config/wall_config.hpp"
#include "geometry/measures.hpp"
#include "import/curve_file.hpp"
#include "problem/checks.hpp"
#include "problem/particle_kinds.hpp"
#include "runfile/run_file.hpp"

namespace mlarm {
namespace {

std::vector<Curve> read_outlines(const Section& entry, const ParticleKind& kind) {
  if (int(entry.has("radius")) + int(entry.has("semi_axes")) + int(entry.has("file")) +
          int(entry.has("polygon")) !=
      1)
    entry.refuse("", "give one of 'radius', 'semi_axes', 'polygon' and 'file'");
  if (entry.has("radius"))
    return {ellipse_outline(entry.positive("radius"), entry.positive("radius"))};
  if (entry.has("file") && is_run_file(entry.path("file"))) {  // its curves are smooth as they are
    std::vector<Curve> curves;
    for (const PointList& points : read_entry_points(entry, {.kind = kind.group}).lists)
      curves.emplace_back(Curve::Map(points.data(), std::ssize(points)));
    return curves;
  }
  if (!entry.has("semi_axes")) return read_wall_curves(entry, false);
  constexpr double longest = 12;
  const Complex axes = entry.point("semi_axes");
  const auto [minor, major] = std::minmax({axes.real(), axes.imag()});
  if (!(minor > 0 && major <= longest * minor))
    entry.refuse("semi_axes",
                 fmt::format("must be positive, and differ by a factor of at most {}", longest));
  return {ellipse_outline(axes.real(), axes.imag())};
}

std::vector<Particle> read_particles(const Section& entry, const ParticleKind& kind) {
  std::vector<std::string> keys =
      with_file_keys({"center", "angle", "radius", "semi_axes", "polygon", "corner_radius", "fill",
                      "excess_density"});
  for (const ParticleKind::Key& key : kind.keys) keys.push_back(key.name);
  entry.allow(keys);
  Properties properties{{"excess_density", entry.number("excess_density", 0)}};
  for (const ParticleKind::Key& key : kind.keys)
    properties[key.name] = entry.number(key.name, key.usual);
  const std::vector<Curve> outlines = read_outlines(entry, kind);
  const bool is_fill = entry.has("fill");
  for (const char* key : {"center", "angle"}) {
    if (is_fill && entry.has(key))
      entry.refuse(key, "cannot be given beside 'fill', which chooses it");
  }
  if (outlines.size() > 1 && (is_fill || entry.has("center")))
    entry.refuse("file", fmt::format("holds {} curves; choose one with 'curve'", outlines.size()));
  const bool has_own_place =
      is_fill || ((entry.has("file") || entry.has("polygon")) && !entry.has("center"));
  std::vector<Particle> particles;
  for (const Curve& outline : outlines) {
    const Particle particle = entry.checked([&] { return Particle(kind, outline, properties); });
    particles.push_back(particle.placed(has_own_place ? centroid(outline) : entry.point("center"),
                                        entry.has("angle") ? entry.number("angle") * degree : 0));
  }
  return particles;
}

Eigen::ArrayXcd read_tracers(const Section& root, const Problem& problem) {
  if (!root.has("tracers") || root.is_empty_list("tracers")) return {};
  if (!root.is_mapping("tracers")) {
    const std::vector<Complex> points = root.points("tracers");
    return Eigen::ArrayXcd::Map(points.data(), std::ssize(points));
  }
  const Section entry = root.section("tracers");
  if (entry.has("file")) {
    entry.allow({"file", "frame"});
    const RunReader run(entry.path("file"));
    if (run.tracers(0).size() == 0) entry.refuse("file", run.path().string() + " holds no tracers");
    return run.tracers(frame_of_entry(entry, run));
  }
  entry.allow({"fill", "file"});
  const Section fill = entry.section("fill");
  fill.allow({"count", "seed", "box"});
  fill.whole_number("count");
  return fill.checked([&] { return random_tracers(problem, read_fill_region(fill)); });
}

}  // namespace

RandomFill read_fill_region(const Section& fill) {
  RandomFill region;
  if (fill.has("count")) region.count = fill.whole_number("count");
  if (fill.has("area_fraction")) region.area_fraction = fill.number("area_fraction");
  region.seed = fill.integer("seed", 0, std::int64_t{1} << 53U, 1);
  if (fill.has("box")) {
    const std::vector<double> box = fill.numbers("box", 4);
    region.box = {{box[0], box[1]}, {box[2], box[3]}};
  }
  return region;
}

std::vector<std::string> content_keys() {
  std::vector<std::string> keys{"vesicles", "tracers", "gravity", "adhesion"};
  for (const ParticleKind* kind : particle_kinds()) keys.push_back(kind->group);
  return keys;
}

ParticleEntries::ParticleEntries(const Section& root) {
  for (const ParticleKind* kind : particle_kinds()) {
    if (!root.has(kind->group) || root.is_empty_list(kind->group)) continue;
    for (const Section& section : root.list(kind->group)) {
      Entry& entry = entries_.emplace_back(Entry{section, read_particles(section, *kind)});
      if (!section.has("fill")) continue;
      section.section("fill").allow({"count", "area_fraction", "seed", "box"});
      entry.fill = read_fill_region(section.section("fill"));
    }
  }
}

double ParticleEntries::largest_perimeter() const {
  double largest = 0;
  for (const Entry& entry : entries_) {
    for (const Particle& each : entry.given) largest = std::max(largest, each.material.perimeter);
  }
  return largest;
}

void ParticleEntries::place(const VesicleEntries& vesicles, Problem& problem) const {
  std::vector<std::vector<Particle>> placed(entries_.size());
  std::vector<std::size_t> fills;
  std::vector<const Section*> owners;
  const auto collect = [&] {
    problem.particles.clear();
    owners.clear();
    for (std::size_t k = 0; k < placed.size(); ++k) {
      problem.particles.insert(problem.particles.end(), placed[k].begin(), placed[k].end());
      owners.resize(problem.particles.size(), &entries_[k].section);
    }
  };
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    if (entries_[k].fill) fills.push_back(k);
    if (!entries_[k].fill) placed[k] = entries_[k].given;
  }
  const auto size_of = [&](std::size_t k) { return entries_[k].given[0].material.perimeter; };
  std::ranges::stable_sort(fills, std::greater(), size_of);
  const auto fill_down_to = [&](double perimeter) {
    for (collect(); !fills.empty() && size_of(fills[0]) > perimeter; collect()) {
      const Entry& entry = entries_[fills[0]];
      placed[fills[0]] = entry.section.section("fill").checked([&] {
        return random_copies(problem, entry.fill.value_or(RandomFill{}), entry.given[0]);
      });
      fills.erase(fills.begin());
    }
  };
  problem.vesicles = vesicles.given();
  fill_down_to(vesicles.largest_perimeter());
  problem.vesicles = vesicles.placed(problem.flow, problem.particles);
  fill_down_to(0);
  if (problem.particles.empty()) return;
  if (const auto fault =
          find_misplaced_vesicle(problem.rough_shapes(), problem.flow, problem.particles))
    owners.at(fault->index - std::min(fault->index, problem.vesicles.shapes.size()))
        ->refuse("", fault->cause);
}

Complex read_gravity(const Section& root) {
  return root.has("gravity") ? root.point("gravity") : 0;
}

double read_roughness(const Section& root) {
  const double roughness = root.has("roughness") ? root.number("roughness") : 0;
  root.checked([&] { check_roughness(roughness); });
  return roughness;
}

std::optional<Adhesion> read_adhesion(const Section& root) {
  if (!root.has("adhesion")) return {};
  const Section section = root.section("adhesion");
  section.allow({"strength", "range", "walls"});
  return Adhesion{section.number("strength"), section.number("range"),
                  section.flag("walls", false)};
}

void read_additions(const Section& root, Problem& problem) {
  problem.tracers = read_tracers(root, problem);
  problem.gravity = read_gravity(root);
  problem.adhesion = read_adhesion(root);
}

}  // namespace mlarm
