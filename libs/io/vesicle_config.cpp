#include "io/vesicle_config.hpp"

#include <algorithm>
#include <map>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "io/capacity.hpp"
#include "io/curve_file.hpp"
#include "io/fill_config.hpp"
#include "io/material_config.hpp"
#include "io/outlines.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

Vesicles read_ellipse(const Section& entry, const Material& defaults, Index points) {
  entry.allow(with_material_keys({"center", "angle", "file", "fill"}));
  const Placement placement{entry.point("center"), entry.number("angle", 0) * degree};
  Vesicles vesicle;
  add_ellipses(read_material(entry, defaults), {placement}, points, vesicle);
  return vesicle;
}

std::vector<Curve> read_entry_shapes(const Section& entry, Index points,
                                     const CurveChoice& choice = {}) {
  const EntryPoints file = read_entry_points(entry, choice);
  return vesicle_outlines(file.lists, file.names, points, file.choice);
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
    const std::size_t number =
        entry.has("curve") ? std::size_t(entry.number("curve")) : vesicles.shapes.size() + 1;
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
      entry.refuse("file",
                   fmt::format("curve {} has reduced area {:.4f}; it must be from {} to {}. "
                               "The key curve picks one, and reduced_area corrects it by up "
                               "to {}",
                               number, material.reduced_area, least_reduced_area, most_reduced_area,
                               close_enough));
    }
    const Complex center = centroid(curve);
    const Curve scaled = center + (curve - center) * (material.perimeter / perimeter(curve));
    try {
      vesicles.shapes.push_back(material.restored(resample_by_arclength(scaled, points)));
    } catch (const StepFailure&) {
      entry.refuse("file", fmt::format("{} points cannot carry the shape of curve {}; raise "
                                       "vesicle.points, or set a larger smoothing",
                                       points, number));
    }
    vesicles.materials.push_back(material);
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
      const CurveChoice quietly{.tell = [](const std::string& /*said when they are placed*/) {}};
      for (const Curve& shape : read_entry_shapes(entry, 64, quietly))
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
  const auto make_group = [&](std::size_t k, const auto& make) {
    try {
      groups[k] = make();
    } catch (const StepFailure&) {
      entries[k].refuse(
          "", fmt::format("{} points cannot carry this shape; raise vesicle.points", points));
    }
  };
  std::map<std::size_t, Fill> fills;  // they go last, around everything else
  std::size_t count = 0;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const Section& entry = entries[k];
    if (entry.has("fill")) {
      count += (fills[k] = read_fill(entry, defaults, flow)).request.count;
    } else {
      make_group(k, [&] {
        return (entry.has("file") ? read_from_file : read_ellipse)(entry, defaults, points);
      });
      count += groups[k].shapes.size();
    }
  }
  check_memory(root, double(count), points);
  for (auto& fill : fills) {
    const std::size_t k = fill.first;
    make_group(k, [&] { return place_fill(entries[k], std::move(fill.second), points, groups); });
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
