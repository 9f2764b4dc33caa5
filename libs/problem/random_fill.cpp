#include "problem/random_fill.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "geometry/point_grid.hpp"
#include "geometry/shapes.hpp"
#include "particle/mechanics.hpp"
#include "problem/checks.hpp"
#include "problem/periodic.hpp"
#include "problem/periodic_walls.hpp"
#include "problem/tracers.hpp"
#include "support/checks.hpp"
#include "support/notice.hpp"
#include "support/random.hpp"

namespace mlarm {
namespace {

using Population = RandomFill::Population;

/// With shares that add up to 1.
std::vector<Population> populations_of(const RandomFill& fill) {
  if (fill.populations.empty()) return {{1, fill.material}};
  std::vector<Population> populations = fill.populations;
  double total = 0;
  for (std::size_t k = 0; k < populations.size(); ++k) {
    within(fmt::format("populations[{}]", k), [&] {
      require_between("share", populations[k].share, 1e-9, 1e9);
      check_material(populations[k].material);
    });
    total += populations[k].share;
  }
  for (Population& population : populations) population.share /= total;
  return populations;
}

/// Sets the box of `request` and returns the area of fluid in it.
double choose_region(const RandomFill& fill, const FlowConfig& flow, FillRequest& request) {
  request.lattice = flow.lattice();
  if (flow.periodic && !fill.box) {
    request.fills_cell = true;
    request.high = request.lattice.cell() / 2.0;
    request.low = -request.high;
    if (!request.lattice.is_double()) {
      request.low.imag(flow.walls[0].curve.imag().minCoeff());
      request.high.imag(flow.walls[1].curve.imag().maxCoeff());
    }
    return fluid_area(given_walls(flow), request.lattice);
  }
  require(fill.box || !flow.walls.empty(), "box", "is required without walls: [x0, y0, x1, y1]");
  if (fill.box) {
    std::tie(request.low, request.high) = *fill.box;
    const Complex size = request.high - request.low;
    require(size.real() > 0 && size.imag() > 0, "box", "needs x0 < x1 and y0 < y1");
    require_finite("box", magnitude(size));
    const Complex middle = (request.low + request.high) / 2.0;
    const Complex inset = request.lattice.cell_of(middle);
    request.low -= inset;
    request.high -= inset;
    const Complex room = request.lattice.cell() * (0.5 + 1e-9);
    const Complex corner = upper(request.high, -request.low);
    require(!flow.periodic || (corner.real() <= room.real() &&
                               (room.imag() == 0 || corner.imag() <= room.imag())),
            "box",
            "must lie within the period, which is centred on the origin. Leave it out to fill all "
            "of that");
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
      wet += int(std::ranges::all_of(request.barriers,
                                     [&](const Barrier& wall) { return wall.is_clear(z); }));
    }
  }
  return wet * cell.real() * cell.imag();
}

struct FillPlan {
  FillRequest request;
  double covered = 0;                ///< the share of the fluid
  std::optional<double> asked = {};  ///< that share, as the fill gave it
};

FillPlan plan_fill(const RandomFill& fill, const FlowConfig& flow) {
  constexpr double most_vesicles = 1e6;
  require(fill.count.has_value() != fill.area_fraction.has_value(), "",
          "give one of 'count' and 'area_fraction'");
  FillRequest request{.seed = fill.seed,
                      .material = fill.material,
                      .low = 0,
                      .high = 0,
                      .barriers = wall_barriers(flow),
                      .report = fill.report};
  const std::vector<Population> populations = populations_of(fill);
  double mean_area = 0;
  for (const Population& each : populations) mean_area += each.share * each.material.area();
  const double share = mean_area / choose_region(fill, flow, request);
  if (fill.count) require_between("count", double(*fill.count), 1, most_vesicles);
  if (fill.area_fraction) require_between("area_fraction", *fill.area_fraction, 0, 1);
  const double count =
      fill.count ? double(*fill.count) : std::round(fill.area_fraction.value_or(0) / share);
  require(count >= 1 && count <= most_vesicles, "area_fraction",
          fmt::format("gives {} vesicles; the range is 1 to {:.0f}", count, most_vesicles));
  request.count = std::size_t(count);
  const std::vector<std::size_t> sizes = population_sizes(fill, request.count);
  for (std::size_t k = 0; k < sizes.size(); ++k)
    request.mixture.insert(request.mixture.end(), sizes[k], populations[k].material);
  if (flow.singularity) {
    request.barriers.emplace_back(circle(*flow.singularity, 0.1 * request.material.perimeter, 16),
                                  Side::outside);
  }
  double covered = 0;
  for (const Material& each : request.mixture) covered += share * each.area() / mean_area;
  return {std::move(request), covered, fill.area_fraction};
}

std::vector<Placement> find_places(const Problem& problem, const std::string& group,
                                   FillPlan& plan) {
  constexpr double densest = 0.6;  // no random packing with the fill's gaps comes near this
  FillRequest& request = plan.request;
  const Images present(request.lattice, problem.rough_shapes(), request.material.perimeter);
  for (const Curve& shape : present.curves) request.barriers.emplace_back(shape, Side::outside);
  const auto placements = plan.covered < densest ? fill_with_ellipses(request) : std::nullopt;
  constexpr double notable = 0.02;
  if (placements && plan.asked && std::abs(plan.covered / *plan.asked - 1) > notable) {
    notice(
        "the fill's {} {} reach an area_fraction of {:.3g}, not {:g}, since their number is whole",
        request.count, group, plan.covered, *plan.asked);
  }
  if (placements) return *placements;
  throw KeyError(
      "", fmt::format("{} {} do not fit: they would cover {:.0f} % of the fluid; ask for fewer",
                      request.count, group, 100 * plan.covered));
}

}  // namespace

std::vector<std::size_t> population_sizes(const RandomFill& fill, std::size_t count) {
  std::vector<std::size_t> sizes;
  double share = 0;
  std::size_t given = 0;
  for (const Population& population : populations_of(fill)) {
    share += population.share;
    sizes.push_back(std::size_t(std::lround(share * double(count))) - given);
    given += sizes.back();
  }
  return sizes;
}

std::size_t fill_count(const RandomFill& fill, const FlowConfig& flow) {
  check_material(fill.material);
  return plan_fill(fill, flow).request.count;
}

void add_fill(Problem& problem, const RandomFill& fill) {
  check_material(fill.material);
  FillPlan plan = plan_fill(fill, problem.flow);
  const FillRequest& request = plan.request;
  const std::vector<Placement> placements = find_places(problem, "vesicles", plan);
  for (auto first = request.mixture.begin(); first != request.mixture.end();) {
    const auto end = std::find_if(first, request.mixture.end(),
                                  [&](const Material& next) { return next != *first; });
    const auto places = placements.begin() + (first - request.mixture.begin());
    add_ellipses(*first, {places, places + (end - first)}, problem.points, problem.vesicles);
    first = end;
  }
}

std::vector<Particle> random_copies(const Problem& problem, RandomFill fill,
                                    const Particle& model) {
  fill.populations.clear();
  fill.material = model.material;
  FillPlan plan = plan_fill(fill, problem.flow);
  // The packing knows ellipses, so it takes the one of the same size, enlarged to hold the shape.
  const double turn = -inclination(model.shape);
  const Curve level = model.placed(0, turn).shape;
  const SemiAxes axes = ellipse_axes(model.material.perimeter, model.material.reduced_area);
  plan.request.mixture.clear();
  plan.request.material.perimeter *= std::sqrt(
      ((level.real() / axes.major).square() + (level.imag() / axes.minor).square()).maxCoeff());
  if (model.mechanics->is_rigid()) {  // the fill's own gap may be less than the roughness
    Material& ellipse = plan.request.material;
    const double missing = std::max(0.0, problem.roughness - fill_gap * ellipse.perimeter);
    const bool is_alone = plan.request.barriers.empty() && problem.particles.empty();
    ellipse.perimeter *= 1 + (is_alone ? missing / 2 : missing) / axes.minor;
  }
  std::vector<Particle> copies;
  for (const Placement& each : find_places(problem, model.kind->group, plan))
    copies.push_back(model.placed(each.center, each.angle + turn));
  return copies;
}

Eigen::ArrayXcd random_tracers(const Problem& problem, const RandomFill& fill) {
  constexpr int most_rounds = 50;
  require_between("count", double(fill.count.value_or(0)), 1, 1e7);
  FillRequest region{.material = {}, .low = 0, .high = 0, .barriers = wall_barriers(problem.flow)};
  choose_region(fill, problem.flow, region);
  const Complex size = region.high - region.low;
  const double margin = 1e-3 * std::min(size.real(), size.imag());
  const std::vector<Curve> shapes = problem.rough_shapes();
  Random random(fill.seed);
  std::vector<Complex> found;
  for (int round = 0; std::ssize(found) < fill.count; ++round) {
    require(round < most_rounds, "box", "holds next to no fluid");
    Eigen::ArrayXcd points(std::max<Index>(200, fill.count.value_or(0) / 2));
    for (Complex& z : points)
      z = region.low + Complex{random.uniform(0, size.real()), random.uniform(0, size.imag())};
    const std::vector<std::int64_t> hosts = hosts_of(region.lattice, shapes, points);
    for (Index j = 0; j < points.size() && std::ssize(found) < fill.count; ++j) {
      const auto clear = [&](const Barrier& wall) { return wall.is_clear(points[j], margin); };
      if (hosts[j] < 0 && std::ranges::all_of(region.barriers, clear)) found.push_back(points[j]);
    }
  }
  return Eigen::ArrayXcd::Map(found.data(), std::ssize(found));
}

}  // namespace mlarm
