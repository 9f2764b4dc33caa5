#include "io/fill_config.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "io/material_config.hpp"
#include "io/progress.hpp"

namespace mlarm {
namespace {

constexpr std::int64_t most_vesicles = 1'000'000;

struct Population {
  double share;  ///< of the vesicles, by number
  Material material;
};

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

}  // namespace

void add_ellipses(const Material& material, const std::vector<Placement>& placements, Index points,
                  Vesicles& vesicles) {
  const Curve shape = ellipse(material.perimeter, material.reduced_area, points);
  for (const Placement& placement : placements) {
    vesicles.shapes.emplace_back(placement.center + shape * std::polar(1.0, placement.angle));
    vesicles.materials.push_back(material);
  }
}

std::vector<Barrier> wall_barriers(const FlowConfig& flow) {
  std::vector<Barrier> barriers;
  for (const WallShape& wall : flow.walls) {
    barriers.emplace_back(wall.curve, barriers.empty() ? Side::inside : Side::outside);
  }
  return barriers;
}

Fill read_fill(const Section& entry, const Material& defaults, const FlowConfig& flow) {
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
  return {std::move(request), count * share};
}

Vesicles place_fill(const Section& entry, Fill fill, Index points,
                    const std::vector<Vesicles>& present) {
  constexpr double densest = 0.6;  // no random packing with the fill's gaps comes near this
  FillRequest& request = fill.request;
  for (const Vesicles& group : present) {
    for (const Curve& shape : group.shapes) request.barriers.emplace_back(shape, Side::outside);
  }
  Progress progress(fmt::format("placing {} vesicles", request.count));
  request.report = [&](double done) { progress.update(done); };
  const auto placements = fill.covered < densest ? fill_with_ellipses(request) : std::nullopt;
  if (!placements) {
    entry.section("fill").refuse(
        "", fmt::format("{} vesicles do not fit: they would cover {:.0f} % of the fluid; ask for "
                        "fewer",
                        request.count, 100 * fill.covered));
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

}  // namespace mlarm
