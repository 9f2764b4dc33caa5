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

std::vector<std::string> with_material_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"perimeter", "reduced_area", "bending_rigidity", "viscosity_contrast"});
  return keys;
}

Material read_material(const Section& section, const Material& defaults) {
  if (section.positive("viscosity_contrast", 1) != 1) {
    section.refuse("viscosity_contrast", "only 1 is supported: the same fluid inside and out");
  }
  return {
      section.positive("perimeter", defaults.perimeter),
      section.between("reduced_area", least_reduced_area, most_reduced_area, defaults.reduced_area),
      section.positive("bending_rigidity", defaults.bending_rigidity)};
}

void add_ellipses(const Material& material, const std::vector<Placement>& placements, Index points,
                  Vesicles& vesicles) {
  const Curve shape = ellipse(material.perimeter, material.reduced_area, points);
  for (const Placement& placement : placements) {
    vesicles.shapes.emplace_back(placement.center + shape * std::polar(1.0, placement.angle));
    vesicles.materials.push_back(material);
  }
}

/// A shape from a file has its own perimeter and area, unless the entry gives them.
Vesicles read_from_file(const Section& entry, const Material& defaults, Index points) {
  constexpr Index measuring_points = 512;
  constexpr double close_enough = 0.02;
  entry.allow(with_material_keys({"file"}));
  const bool rescaled = entry.has("perimeter");
  const bool reshaped = entry.has("reduced_area");
  Vesicles vesicles;
  for (const Curve& curve : read_curves(entry.path("file"), measuring_points)) {
    Material material{perimeter(curve), reduced_area(curve), defaults.bending_rigidity};
    const double measured = material.reduced_area;
    if (rescaled) material.perimeter = entry.positive("perimeter");
    if (reshaped) material.reduced_area = entry.number("reduced_area");
    material.bending_rigidity = entry.positive("bending_rigidity", defaults.bending_rigidity);
    entry.between("viscosity_contrast", 1, 1, 1);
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
double read_fill_region(const Section& fill, FillRequest& request) {
  if (!fill.has("box")) {
    if (request.barriers.empty()) fill.refuse("box", "is required without walls: [x0, y0, x1, y1]");
    std::tie(request.low, request.high) = bounding_box(request.barriers[0].polygon);
    double fluid = 0;
    for (const Barrier& wall : request.barriers) {
      fluid += wall.fluid == Side::inside ? area(wall.curve) : -area(wall.curve);
    }
    return fluid;
  }
  const std::vector<double> box = fill.numbers("box", 4);
  if (box[2] <= box[0] || box[3] <= box[1]) fill.refuse("box", "needs x0 < x1 and y0 < y1");
  request.low = {box[0], box[1]};
  request.high = {box[2], box[3]};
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
  fill.allow({"count", "area_fraction", "seed", "box"});
  if (fill.has("count") == fill.has("area_fraction")) {
    fill.refuse("", "give one of 'count' and 'area_fraction'");
  }
  FillRequest request;
  request.material = read_material(entry, defaults);
  request.seed = fill.integer("seed", 0, std::int64_t{1} << 53U, 1);
  request.barriers = wall_barriers(flow);
  const double share = request.material.area() / read_fill_region(fill, request);
  const double count = fill.has("count") ? double(fill.integer("count", 1, most_vesicles))
                                         : std::round(fill.between("area_fraction", 0, 1) / share);
  if (count < 1 || count > most_vesicles) {
    fill.refuse("area_fraction",
                fmt::format("gives {} vesicles; the range is 1 to {}", count, most_vesicles));
  }
  request.count = std::size_t(count);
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
  add_ellipses(request.material, *placements, points, vesicles);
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
