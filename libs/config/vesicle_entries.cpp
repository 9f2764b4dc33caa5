#include "config/vesicle_entries.hpp"

#include <cstring>

#include "config/file_entry.hpp"
#include "config/particle_entries.hpp"
#include "geometry/measures.hpp"
#include "import/outlines.hpp"
#include "problem/checks.hpp"
#include "support/notice.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

std::vector<std::string> with_material_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"perimeter", "reduced_area", "bending_rigidity", "viscosity_contrast",
                           "excess_density"});
  return keys;
}

/// The default is not written back, so that a stored config without the key stays the same.
double read_density(const Section& section, const Material& defaults) {
  return section.has("excess_density") ? section.number("excess_density") : defaults.excess_density;
}

Material read_material(const Section& section, const Material& defaults) {
  const Material material{section.number("perimeter", defaults.perimeter),
                          section.number("reduced_area", defaults.reduced_area),
                          section.number("bending_rigidity", defaults.bending_rigidity),
                          section.number("viscosity_contrast", defaults.viscosity_contrast),
                          read_density(section, defaults)};
  section.checked([&] { check_material(material); });
  return material;
}

Vesicles read_ellipse(const Section& entry, const Material& defaults, Index points) {
  entry.allow(with_material_keys({"center", "angle", "file", "polygon", "fill"}));
  const Placement placement{entry.point("center"), entry.number("angle", 0) * degree};
  const Material material = read_material(entry, defaults);
  Vesicles vesicle;
  entry.checked([&] { add_ellipses(material, {placement}, points, vesicle); });
  return vesicle;
}

/// The file's outlines on enough points to keep all their detail. Often `curves` have those.
std::vector<Curve> finer_outlines(const EntryPoints& file, const std::vector<Curve>& curves) {
  Index longest = 0;
  for (const auto& list : file.lists) longest = std::max(longest, std::ssize(list));
  if (curves.empty() || 2 * longest <= curves[0].size()) return curves;
  const NoticeScope quiet({});  // it has given its notices already
  return vesicle_outlines(file.lists, file.names, std::min(original_points, 2 * longest),
                          file.choice);
}

/// A circle cannot deform at all. So a cell that is rounder than the limit is drawn out to that,
/// along its long axis and with its area kept.
void stretch_round_cells(const std::vector<std::string>& names, std::vector<Curve>& curves,
                         std::vector<Curve>& fine) {
  const auto stretched = [](const Curve& curve) {
    const Pose pose = pose_of(to_spectrum(curve));
    const Complex axis = std::polar(1.0, pose.angle);
    const Curve level = (curve - pose.center) / axis;
    const auto by = [&](double s) -> Curve {
      return pose.center + axis * (std::cosh(s) * level + std::sinh(s) * level.conjugate());
    };
    double low = 0;
    double high = 0.1;
    for (int bisection = 0; bisection < 40; ++bisection)
      (reduced_area(by((low + high) / 2)) > most_reduced_area - 1e-9 ? low : high) =
          (low + high) / 2;
    return resample_by_arclength(by(high), curve.size());
  };
  std::vector<std::string> round;
  for (std::size_t i = 0; i < curves.size(); ++i) {
    if (reduced_area(curves[i]) <= most_reduced_area) continue;
    round.push_back(names[i]);
    curves[i] = stretched(curves[i]);
    fine[i] = resample(curves[i], fine[i].size());
  }
  if (round.empty()) return;
  notice("{}{} is nearly a circle, and is stretched to the greatest reduced area, {}", round[0],
         round.size() > 1 ? fmt::format(", like {} more,", round.size() - 1) : "",
         most_reduced_area);
}

/// A shape from a file has its own perimeter and area, unless the entry gives them.
Vesicles read_from_file(const Section& entry, const Material& defaults, Index points) {
  const Index measuring_points = std::max<Index>(128, 2 * points);
  constexpr double close_enough = 0.02;
  entry.allow(with_material_keys(with_file_keys({"polygon", "center"})));
  if (entry.has("file") && entry.has("polygon"))
    entry.refuse("", "give one of 'file' and 'polygon'");
  const bool rescaled = entry.has("perimeter");
  const bool reshaped = entry.has("reduced_area");
  Vesicles vesicles;
  const EntryPoints file = read_entry_points(entry, {});
  std::vector<Curve> curves =
      vesicle_outlines(file.lists, file.names, measuring_points, file.choice);
  if (curves.size() > 1 && entry.has("center"))
    entry.refuse("center",
                 fmt::format("cannot place {} curves; choose one with 'curve'", curves.size()));
  std::vector<Curve> fine = finer_outlines(file, curves);
  stretch_round_cells(file.names, curves, fine);
  for (const Curve& curve : curves) {
    const std::size_t number =
        entry.has("curve") ? std::size_t(entry.number("curve")) : vesicles.shapes.size() + 1;
    Material material{perimeter(curve), reduced_area(curve), defaults.bending_rigidity};
    const double measured = material.reduced_area;
    if (rescaled) material.perimeter = entry.number("perimeter");
    if (reshaped) material.reduced_area = entry.number("reduced_area");
    material.bending_rigidity = entry.number("bending_rigidity", defaults.bending_rigidity);
    material.viscosity_contrast = entry.number("viscosity_contrast", defaults.viscosity_contrast);
    material.excess_density = read_density(entry, defaults);
    if (std::abs(material.reduced_area - measured) > close_enough) {
      entry.refuse("reduced_area", fmt::format("the file's shape has {:.4f}", measured));
    }
    if (material.reduced_area < least_reduced_area || material.reduced_area > most_reduced_area) {
      entry.refuse(entry.has("file") ? "file" : "polygon",
                   fmt::format("curve {} has reduced area {:.4f}; it must be from {} to {}. "
                               "The key curve picks one, and reduced_area corrects it by up "
                               "to {}",
                               number, material.reduced_area, least_reduced_area, most_reduced_area,
                               close_enough));
    }
    entry.checked([&] { check_material(material); });
    const Complex center = centroid(curve);
    const auto scaled = [&](const Curve& outline) -> Curve {
      return (entry.has("center") ? entry.point("center") : center) +
             (outline - center) * (material.perimeter / perimeter(curve));
    };
    try {
      vesicles.shapes.push_back(material.restored(resample_by_arclength(scaled(curve), points)));
    } catch (const StepFailure&) {
      entry.refuse(entry.has("file") ? "file" : "polygon",
                   fmt::format("{} points cannot carry the shape of curve {}; raise "
                               "vesicle.points, or set a larger smoothing",
                               points, number));
    }
    vesicles.originals.push_back({vesicles.shapes.back(), scaled(fine[vesicles.materials.size()])});
    vesicles.materials.push_back(material);
  }
  return vesicles;
}

RandomFill read_fill(const Section& entry, const Material& defaults) {
  entry.allow(with_material_keys({"fill"}));
  const Section section = entry.section("fill");
  section.allow({"count", "area_fraction", "seed", "box", "populations"});
  const Material material = read_material(entry, defaults);
  RandomFill fill = read_fill_region(section);
  fill.material = material;
  if (!section.has("populations")) return fill;
  for (const Section& each : section.list("populations")) {
    each.allow(with_material_keys({"share"}));
    fill.populations.push_back({each.number("share"), read_material(each, fill.material)});
  }
  return fill;
}

/// Appends the vesicles of `from`, beginning with number `first`.
void append(const Vesicles& from, Index first, Vesicles& to) {
  to.shapes.insert(to.shapes.end(), from.shapes.begin() + first, from.shapes.end());
  to.materials.insert(to.materials.end(), from.materials.begin() + first, from.materials.end());
}

/// Each fill, population of a fill and file is a population. Single ellipses share one if their
/// material is the same.
class PopulationNumbers {
 public:
  std::int64_t next() { return ++last_; }

  std::int64_t of_ellipse(const Material& material) {
    const auto known = std::ranges::find(ellipses_, material, &Known::first);
    return known != ellipses_.end() ? known->second
                                    : ellipses_.emplace_back(material, next()).second;
  }

 private:
  using Known = std::pair<Material, std::int64_t>;

  std::vector<Known> ellipses_;
  std::int64_t last_ = 0;
};

/// Adds a fill to `problem`, and returns its vesicles alone.
Vesicles place_fill(const Section& section, RandomFill fill, Problem& problem) {
  const Index before = std::ssize(problem.vesicles.shapes);
  section.checked([&] {
    Progress progress(fmt::format("placing {} vesicles", fill_count(fill, problem.flow)));
    fill.report = [&](double done) { progress.update(done); };
    add_fill(problem, fill);
  });
  Vesicles added;
  append(problem.vesicles, before, added);
  return added;
}

}  // namespace

VesicleEntries::VesicleEntries(const Section& root, bool may_choose_points) {
  const Section common = root.section("vesicle");
  common.allow(with_material_keys({"points"}));
  const Material defaults = read_material(common, {});
  has_points_ = common.has("points");
  points_ = has_points_ ? common.whole_number("points") : Problem().points;
  common.checked([&] { check_points(points_); });
  const std::vector<Section> sections = !root.has("vesicles") || root.is_empty_list("vesicles")
                                            ? std::vector<Section>()
                                            : root.list("vesicles");
  // With error control, these points serve only to place the vesicles.
  for (constexpr Index most_points = 256; !has_points_ && may_choose_points; points_ *= 2) {
    try {
      read_entries(sections, defaults);
      return;
    } catch (const InputError& error) {
      const bool too_few = std::strstr(error.what(), "points cannot carry") != nullptr;
      if (points_ >= most_points || !too_few) throw;
    }
  }
  read_entries(sections, defaults);
}

void VesicleEntries::read_entries(const std::vector<Section>& sections, const Material& defaults) {
  entries_.clear();
  for (const Section& section : sections) {
    Entry& entry = entries_.emplace_back(Entry{section});
    if (section.has("fill")) {
      entry.fill = read_fill(section, defaults);
    } else {
      entry.given = (section.has("file") || section.has("polygon") ? read_from_file : read_ellipse)(
          section, defaults, points_);
    }
  }
}

double VesicleEntries::largest_perimeter() const {
  double largest = 0;
  const auto take = [&](const Material& each) { largest = std::max(largest, each.perimeter); };
  for (const Entry& entry : entries_) {
    std::ranges::for_each(entry.given.materials, take);
    if (!entry.fill) continue;
    if (entry.fill->populations.empty()) take(entry.fill->material);
    for (const RandomFill::Population& each : entry.fill->populations) take(each.material);
  }
  return largest;
}

std::size_t VesicleEntries::count(const FlowConfig& flow) const {
  std::size_t total = 0;
  for (const Entry& entry : entries_) {
    const auto filled = [&] { return fill_count(*entry.fill, flow); };
    total += entry.fill ? entry.section.section("fill").checked(filled) : entry.given.shapes.size();
  }
  return total;
}

Vesicles VesicleEntries::given() const {
  Vesicles all;
  for (const Entry& entry : entries_) append(entry.given, 0, all);
  return all;
}

Vesicles VesicleEntries::placed(const FlowConfig& flow, const std::vector<Particle>& others) const {
  // Fills go around everything else.
  Problem present{.flow = flow, .vesicles = given(), .points = points_, .particles = others};
  Vesicles all;
  std::vector<const Section*> owners;
  PopulationNumbers numbers;
  for (const Entry& entry : entries_) {
    append(
        entry.fill ? place_fill(entry.section.section("fill"), *entry.fill, present) : entry.given,
        0, all);
    std::ranges::copy(entry.given.originals, std::back_inserter(all.originals));
    const std::size_t count = all.shapes.size() - owners.size();
    for (const std::size_t size :
         entry.fill ? population_sizes(*entry.fill, count) : std::vector{count}) {
      const bool is_single = !entry.fill && entry.given.originals.empty();
      all.populations.insert(all.populations.end(), size,
                             is_single ? numbers.of_ellipse(all.materials.back()) : numbers.next());
    }
    owners.resize(all.shapes.size(), &entry.section);
  }
  if (const auto fault = find_misplaced_vesicle(all.shapes, flow))
    owners[fault->index]->refuse("", fault->cause);
  return all;
}

}  // namespace mlarm
