#include "space/stokes/distant_flow.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

// The error of a plain sum falls as exp(−2πd/spacing) at best, but the layer's own waves use up a
// part of the grid. These reaches keep it in the tests SpaceLayers.TheyHoldAtAnyDistance and
// SpaceEwald.KeepsItsError.
double fine_reach(const Samples& fine, double error) {
  return fine.spacing * (-0.75 * std::log10(error) - 1);
}

SecondKernel with_image(SecondKernel second) {
  return second == SecondKernel::double_layer ? SecondKernel::image_of_both : SecondKernel::image;
}

}  // namespace

PointSources point_sources(const Samples& samples, const Layer& layer) {
  const Grid& grid = *samples.grid;
  const bool has_dipoles = layer.dipoles.size() > 0;
  const bool has_outflow = layer.outflow.size() > 0;
  PointSources sources =
      PointSources::Zero(grid.size(), has_dipoles || has_outflow ? with_stress : without_stress);
  sources.leftCols<3>() = samples.position;
  if (has_outflow) {
    sources.middleCols<3>(6) =
        grid.weights().cwiseProduct(grid.values(layer.outflow) / 3).replicate<1, 3>();
    return sources;
  }
  Fields series(layer.force.rows(), has_dipoles ? 6 : 3);
  series.leftCols<3>() = layer.force;
  if (has_dipoles) {
    series.rightCols<3>() = layer.dipoles;
    series.row(0).tail<3>().setZero();  // a translation makes no flow outside, but an error
  }
  const Fields values = grid.values(series);
  for (Index k = 0; k < grid.size(); ++k) {
    const double weight = grid.weights()[k];
    sources.row(k).segment<3>(3) = weight * values.row(k).head<3>();
    if (!has_dipoles) continue;
    const Tensor s = weight / 2 * values.row(k).tail<3>().transpose() * samples.area_normal.row(k);
    sources.row(k).tail<6>() << 2 * s(0, 0), 2 * s(1, 1), 2 * s(2, 2), s(0, 1) + s(1, 0),
        s(0, 2) + s(2, 0), s(1, 2) + s(2, 1);
  }
  return sources;
}

double plain_reach(const Samples& plain, double error) {
  return plain.spacing * std::max(1.7, -1.55 * std::log10(error) - 2.95);
}

DistantFlow::DistantFlow(const Projector& surface, const Points& targets,
                         const Quadrature& quadrature, SecondKernel second, const Kernel& kernel)
    : count_(targets.rows()),
      precision_(quadrature.precision),
      kernel_(kernel),
      plain_(surface.shape(), Grid::plain(degree_of(surface.shape()))),
      fine_(surface.samples()) {
  const InPhase searching(Phase::close_search);
  const bool is_split = kernel.part == Kernel::short_range;
  const double coarse = plain_reach(plain_, quadrature.error);
  const double fine = std::min(coarse, fine_reach(fine_, quadrature.error));
  const double searched = std::max(coarse, kernel.cutoff);
  struct Choice {
    Served* by = nullptr;
    PolarRule rule = {};
    Label pole = {};
  };
  const std::vector<Choice> choices = parallel_map(count_, [&](Index k) -> Choice {
    double distance = surface.roughly_beyond(targets.row(k));
    if (distance <= searched) distance = surface.beyond(targets.row(k));
    if (is_split && distance > searched) return {};
    if (distance > fine) return {distance > coarse ? &by_plain_ : &by_fine_};
    const Foot foot = surface.foot(targets.row(k));
    return {&by_poles_,
            PolarRule::above_surface(quadrature.order, std::abs(foot.distance) / foot.stretch),
            foot.label};
  });
  for (Index k = 0; k < count_; ++k) {
    if (choices[k].by == nullptr) continue;
    choices[k].by->rows.push_back(k);
    if (is_split && choices[k].by != &by_plain_) beyond_plain_.rows.push_back(k);
  }
  std::ranges::stable_sort(by_poles_.rows, {}, [&](Index k) { return choices[k].rule; });
  for (Served* each : {&by_plain_, &by_fine_, &beyond_plain_})
    each->targets = targets(each->rows, Eigen::all);
  std::vector<PolarTarget> poles;
  std::vector<PolarRule> rules;
  for (const Index k : by_poles_.rows) {
    poles.push_back({targets.row(k), choices[k].pole, kernel.wall - targets(k, 1)});
    rules.push_back(choices[k].rule);
  }
  const InPhase integrating(Phase::close_field);
  polar_rows_ = LayerRows(surface.shape(), poles, rules,
                          kernel.part == Kernel::image ? with_image(second) : second, precision_);
}

Points DistantFlow::velocity(const Layer& layer) const {
  const InPhase summing(Phase::sums);
  Points result = Points::Zero(count_, 3);
  const auto add = [&](const Served& served, const PointSources& sources, Kernel::Part part) {
    Kernel kernel = kernel_;
    kernel.part = part;
    result(served.rows, Eigen::all) += direct_velocity(sources, served.targets, precision_, kernel);
  };
  if (!by_plain_.rows.empty() || !beyond_plain_.rows.empty()) {
    const PointSources sources = point_sources(plain_, layer);
    add(by_plain_, sources, kernel_.part);
    add(beyond_plain_, sources, Kernel::minus_smooth);
  }
  const InPhase integrating(Phase::close_field);
  if (!by_fine_.rows.empty()) {
    add(by_fine_, point_sources(fine_, layer),
        kernel_.part == Kernel::image ? Kernel::image : Kernel::whole);
  }
  if (!by_poles_.rows.empty()) result(by_poles_.rows, Eigen::all) += polar_rows_.velocity(layer);
  return result;
}

}  // namespace mlarm::space
