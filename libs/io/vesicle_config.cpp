#include "io/vesicle_config.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "io/curve_file.hpp"
#include "support/error.hpp"
#include "vesicle/fill.hpp"

namespace mlarm {
namespace {

constexpr double least_reduced_area = 0.3;
constexpr double most_reduced_area = 0.999;  // a circle's tension is not determined
constexpr std::int64_t most_vesicles = 1'000'000;

struct Population {
  double share;  ///< of the vesicles, by number
  Material material;
};

double read_contrast(const Section& section, const Material& defaults) {
  return section.between("viscosity_contrast", 0.1, 20, defaults.viscosity_contrast);
}

std::vector<std::string> with_material_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"perimeter", "reduced_area", "bending_rigidity", "viscosity_contrast"});
  return keys;
}

Material read_material(const Section& section, const Material& defaults) {
  return {
      section.positive("perimeter", defaults.perimeter),
      section.between("reduced_area", least_reduced_area, most_reduced_area, defaults.reduced_area),
      section.positive("bending_rigidity", defaults.bending_rigidity),
      read_contrast(section, defaults)};
}

/// The material of each of `count` vesicles. Every population gets its share to within one.
std::vector<Material> mixture_of(const std::vector<Population>& populations, std::size_t count) {
  std::vector<Material> mixture;
  double share = 0;
  for (const Population& population : populations) {
    share += population.share;
    mixture.resize(&population == &populations.back() ? count : std::lround(share * double(count)),
                   population.material);
  }
  return mixture;
}

std::vector<Population> read_populations(const Section& fill, const Material& defaults) {
  if (!fill.has("populations")) return {{1, defaults}};
  std::vector<Population> populations;
  double total = 0;
  for (const Section& entry : fill.list("populations")) {
    entry.allow(with_material_keys({"share"}));
    populations.push_back({entry.between("share", 1e-9, 1e9), read_material(entry, defaults)});
    total += populations.back().share;
  }
  for (Population& population : populations) population.share /= total;
  return populations;
}

void add_ellipses(const Material& material, const std::vector<Placement>& placements, Index points,
                  Vesicles& vesicles) {
  const Curve shape = ellipse(material.perimeter, material.reduced_area, points);
  for (const Placement& placement : placements) {
    vesicles.shapes.emplace_back(placement.center + shape * std::polar(1.0, placement.angle));
    vesicles.materials.push_back(material);
  }
}

std::vector<Curve> read_entry_shapes(const Section& entry, Index points) {
  return read_entry_curves(entry, false, [&](const PointList& list, const std::string& name) {
    return smooth_curve(simple_polygon(list, name), points, name);
  });
}

/// A shape from a file has its own perimeter and area, unless the entry gives them.
Vesicles read_from_file(const Section& entry, const Material& defaults, Index points) {
  const Index measuring_points = std::max<Index>(128, 2 * points);
  constexpr double close_enough = 0.02;
  entry.allow(with_material_keys(with_file_keys({})));
  const bool rescaled = entry.has("perimeter");
  const bool reshaped = entry.has("reduced_area");
  Vesicles vesicles;
  for (const Curve& curve : read_entry_shapes(entry, measuring_points)) {
    Material material{perimeter(curve), reduced_area(curve), defaults.bending_rigidity};
    const double measured = material.reduced_area;
    if (rescaled) material.perimeter = entry.positive("perimeter");
    if (reshaped) material.reduced_area = entry.number("reduced_area");
    material.bending_rigidity = entry.positive("bending_rigidity", defaults.bending_rigidity);
    material.viscosity_contrast = read_contrast(entry, defaults);
    if (std::abs(material.reduced_area - measured) > close_enough) {
      entry.refuse("reduced_area", fmt::format("the file's shape has {:.4f}", measured));
    }
    if (material.reduced_area < least_reduced_area || material.reduced_area > most_reduced_area) {
      entry.refuse("file", fmt::format("curve {} has reduced area {:.4f}; it must be from {} to {}",
                                       vesicles.shapes.size() + 1, material.reduced_area,
                                       least_reduced_area, most_reduced_area));
    }
    const Complex center = centroid(curve);
    const Curve scaled = center + (curve - center) * (material.perimeter / perimeter(curve));
    vesicles.shapes.push_back(material.restored(resample_by_arclength(scaled, points)));
    vesicles.materials.push_back(material);
  }
  return vesicles;
}

std::vector<Barrier> wall_barriers(const FlowConfig& flow) {
  std::vector<Barrier> barriers;
  for (const WallShape& wall : flow.walls) {
    barriers.emplace_back(wall.curve, barriers.empty() ? Side::inside : Side::outside);
  }
  return barriers;
}

/// Sets the box of `request` and returns the area of fluid in it.
double read_fill_region(const Section& fill, const FlowConfig& flow, FillRequest& request) {
  if (fill.has("box")) {
    const std::vector<double> box = fill.numbers("box", 4);
    if (box[2] <= box[0] || box[3] <= box[1]) fill.refuse("box", "needs x0 < x1 and y0 < y1");
    request.low = {box[0], box[1]};
    request.high = {box[2], box[3]};
  } else if (request.barriers.empty()) {
    fill.refuse("box", "is required without walls: [x0, y0, x1, y1]");
  } else if (flow.section) {
    std::tie(request.low, request.high) = *flow.section;
  } else {
    std::tie(request.low, request.high) = bounding_box(request.barriers[0].polygon);
    double fluid = 0;
    for (const Barrier& wall : request.barriers) {
      fluid += wall.fluid == Side::inside ? area(wall.curve) : -area(wall.curve);
    }
    return fluid;
  }
  constexpr int samples = 100;  // along each side, to measure the share that walls leave
  const Complex cell = (request.high - request.low) / double(samples);
  int wet = 0;
  for (int row = 0; row < samples; ++row) {
    for (int column = 0; column < samples; ++column) {
      const Complex z =
          request.low + Complex{(column + 0.5) * cell.real(), (row + 0.5) * cell.imag()};
      wet += int(std::ranges::all_of(
          request.barriers, [&](const Barrier& wall) { return wall.clearance(z).value > 0; }));
    }
  }
  return wet * cell.real() * cell.imag();
}

Vesicles read_fill(const Section& entry, const Material& defaults, Index points,
                   const FlowConfig& flow, const std::vector<Vesicles>& present) {
  constexpr double densest = 0.6;  // no random packing with the fill's gaps comes near this
  entry.allow(with_material_keys({"fill"}));
  const Section fill = entry.section("fill");
  fill.allow({"count", "area_fraction", "seed", "box", "populations"});
  if (fill.has("count") == fill.has("area_fraction")) {
    fill.refuse("", "give one of 'count' and 'area_fraction'");
  }
  FillRequest request;
  request.material = read_material(entry, defaults);
  request.seed = fill.integer("seed", 0, std::int64_t{1} << 53U, 1);
  request.barriers = wall_barriers(flow);
  const std::vector<Population> populations = read_populations(fill, request.material);
  double mean_area = 0;
  for (const Population& each : populations) mean_area += each.share * each.material.area();
  const double share = mean_area / read_fill_region(fill, flow, request);
  const double count = fill.has("count") ? double(fill.integer("count", 1, most_vesicles))
                                         : std::round(fill.between("area_fraction", 0, 1) / share);
  if (count < 1 || count > most_vesicles) {
    fill.refuse("area_fraction",
                fmt::format("gives {} vesicles; the range is 1 to {}", count, most_vesicles));
  }
  request.count = std::size_t(count);
  request.mixture = mixture_of(populations, request.count);
  if (flow.singularity) {
    request.barriers.emplace_back(circle(*flow.singularity, 0.1 * request.material.perimeter, 16),
                                  Side::outside);
  }
  for (const Vesicles& group : present) {
    for (const Curve& shape : group.shapes) request.barriers.emplace_back(shape, Side::outside);
  }
  const auto placements = count * share < densest ? fill_with_ellipses(request) : std::nullopt;
  if (!placements) {
    fill.refuse("", fmt::format("{} vesicles do not fit: they would cover {:.0f} % of the fluid; "
                                "ask for fewer",
                                count, 100 * count * share));
  }
  Vesicles vesicles;
  for (auto first = request.mixture.begin(); first != request.mixture.end();) {
    const auto end = std::find_if(first, request.mixture.end(),
                                  [&](const Material& next) { return next != *first; });
    const auto places = placements->begin() + (first - request.mixture.begin());
    add_ellipses(*first, {places, places + (end - first)}, points, vesicles);
    first = end;
  }
  return vesicles;
}

/// `owners` holds the entry of each shape.
void check_placement(const std::vector<Curve>& shapes, const std::vector<const Section*>& owners,
                     const FlowConfig& flow) {
  const auto refuse = [&](std::size_t i, const std::string& cause) {
    owners[i]->refuse("", fmt::format("vesicle {} {}", i + 1, cause));
  };
  const std::vector<Barrier> walls = wall_barriers(flow);
  const Index points = shapes[0].size();
  const PointGrid grid(joined(shapes), 4 * spacing(shapes[0]));
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Polygon polygon = outline(shapes[i]);
    const auto covers = [&](Complex z) { return signed_distance(polygon, z).value <= 0; };
    for (const Barrier& wall : walls) {
      const auto dry = [&](Complex z) { return wall.clearance(z).value <= 0; };
      if (std::ranges::any_of(shapes[i], dry) || covers(wall.curve[0])) {
        refuse(i, "is outside the fluid or crosses a wall");
      }
    }
    if (flow.singularity && covers(*flow.singularity)) refuse(i, "covers the centre of the vortex");
    const auto [low, high] = bounding_box(polygon);
    grid.visit_box(low, high, [&](Index index, Complex z) {
      const auto other = std::size_t(index / points);
      if (other != i && covers(z)) {
        refuse(std::max(i, other), fmt::format("overlaps vesicle {}", std::min(i, other) + 1));
      }
    });
  }
  for (const Approach& approach : find_approaches(shapes, walls, 0)) {  // between the points
    refuse(approach.membrane, approach.other < shapes.size()
                                  ? fmt::format("overlaps vesicle {}", approach.other + 1)
                                  : "is outside the fluid or crosses a wall");
  }
}

}  // namespace

double largest_perimeter(const Section& root) {
  const auto perimeter_in = [](const Section& section, double otherwise) {
    return section.has("perimeter") ? section.positive("perimeter") : otherwise;
  };
  double largest = 0;
  for (const Section& entry : root.list("vesicles")) {
    const double own = perimeter_in(entry, perimeter_in(root.section("vesicle"), 1));
    if (entry.has("fill") && entry.section("fill").has("populations")) {
      for (const Section& each : entry.section("fill").list("populations")) {
        largest = std::max(largest, perimeter_in(each, own));
      }
    } else if (entry.has("file") && !entry.has("perimeter")) {
      for (const Curve& shape : read_entry_shapes(entry, 64))
        largest = std::max(largest, perimeter(shape));
    } else {
      largest = std::max(largest, own);
    }
  }
  return largest;
}

Vesicles read_vesicles(const Section& root, const FlowConfig& flow) {
  const Section common = root.section("vesicle");
  common.allow(with_material_keys({"points"}));
  const Material defaults = read_material(common, {});
  const Index points = common.integer("points", 12, 512, 32);
  if (points % 2 != 0) common.refuse("points", "must be even");

  const std::vector<Section> entries = root.list("vesicles");
  std::vector<Vesicles> groups(entries.size());
  for (const bool fills : {false, true}) {  // fills go last, around everything else
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const Section& entry = entries[k];
      if (entry.has("fill") != fills) continue;
      try {
        if (fills) {
          groups[k] = read_fill(entry, defaults, points, flow, groups);
        } else if (entry.has("file")) {
          groups[k] = read_from_file(entry, defaults, points);
        } else {
          entry.allow(with_material_keys({"center", "angle", "file", "fill"}));
          const Placement placement{entry.point("center"), entry.number("angle", 0) * degree};
          add_ellipses(read_material(entry, defaults), {placement}, points, groups[k]);
        }
      } catch (const StepFailure&) {
        entry.refuse(
            "", fmt::format("{} points cannot carry this shape; raise vesicle.points", points));
      }
    }
  }
  Vesicles all;
  std::vector<const Section*> owners;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    std::ranges::move(groups[k].shapes, std::back_inserter(all.shapes));
    std::ranges::copy(groups[k].materials, std::back_inserter(all.materials));
    owners.resize(all.shapes.size(), &entries[k]);
  }
  check_placement(all.shapes, owners, flow);
  return all;
}

}  // namespace mlarm
