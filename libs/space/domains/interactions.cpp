#include "space/domains/interactions.hpp"

#include "support/profile.hpp"

namespace mlarm::space {
namespace {

/// The one that makes a sum the cheapest. The terms are in pairs of the short-range kernel.
double cutoff_for(const Lattice& lattice, const std::vector<ScaledSurface>& surfaces, double unit,
                  Index targets, double error, Index transforms) {
  constexpr double price_of_grid_point = 120;
  const double density = double(targets) / std::abs(lattice.basis.determinant());
  const auto price = [&](double cutoff) {
    double pairs = 0;
    for (const ScaledSurface& each : surfaces) {
      pairs += double(Grid::plain(degree_of(each.shape)).size()) * density * 4 / 3 * pi *
               std::pow(1.1 * each.radius / unit + cutoff, 3);
    }
    return pairs +
           price_of_grid_point * double(transforms) * EwaldGrid::size_for(lattice, cutoff, error);
  };
  constexpr double step = 1.25;
  double cutoff = 0.1;
  while (price(step * cutoff) < price(cutoff)) cutoff *= step;
  return cutoff;
}

/// Rows for point sources of the fluid, as strong as one component of some forces.
PointSources outflows(const Points& places, const Eigen::VectorXd& strengths) {
  PointSources sources = PointSources::Zero(places.rows(), with_stress);
  sources.leftCols<3>() = places;
  sources.middleCols<3>(6) = (strengths / 3).replicate<1, 3>();
  return sources;
}

}  // namespace

void Surroundings::resolve_wall(double spacing, double error) {
  wall.reset();  // first, to free its memory
  wall = std::make_shared<const ChannelWall>(domain.scaled(1 / unit), spacing / unit, error);
}

Interactions::Interactions(const std::vector<ScaledSurface>& surfaces,
                           const Surroundings& surroundings)
    : surroundings_(surroundings) {
  if (surfaces.size() > 1 || surroundings.domain.kind != Domain::unbounded)
    set_up(surfaces, nullptr);
}

Interactions::Interactions(const std::vector<ScaledSurface>& surfaces,
                           const Surroundings& surroundings, const Points& probes)
    : surroundings_(surroundings), has_probes_(true), wanted_(probes.rows()) {
  set_up(surfaces, &probes);
}

void Interactions::set_up(const std::vector<ScaledSurface>& surfaces, const Points* probes) {
  if (surfaces.empty()) return;
  const InPhase phase(Phase::close_search);
  const double unit = surroundings_.unit;
  domain_ = surroundings_.domain.scaled(1 / unit);
  // The grid and the wall's points go along with a particle, so that a steady state stays steady.
  Vector origin = surfaces[0].radius / unit * mean_of(surfaces[0].shape);
  origin.tail(3 - domain_.lattice().periods).setZero();
  quadrature_ = surfaces[0].quadrature;
  Index count = 0;
  for (const ScaledSurface& each : surfaces) {
    const Grid& grid = Grid::plain(degree_of(each.shape));
    const double radius = each.radius / unit;
    sources_.push_back({radius * mean_of(each.shape) - origin,
                        radius,
                        Samples(centred(each.shape), grid),
                        {count, grid.size()}});
    count += grid.size();
    quadrature_.error = std::min(quadrature_.error, each.quadrature.error);
  }
  Points points(count, 3);
  for (const Source& each : sources_) {
    points.middleRows(each.own.first, each.own.count) =
        (each.radius * each.plain.position).rowwise() + each.middle.transpose();
  }
  targets_ = has_probes_ ? Points((*probes / unit).rowwise() - origin.transpose()) : points;
  wanted_ = targets_.rows();
  domain_.is_periodic() ? set_up_grid(surfaces, points) : set_up_tree(surfaces, points);
}

void Interactions::set_up_tree(const std::vector<ScaledSurface>& surfaces, const Points& points) {
  const bool has_wall = domain_.kind == Domain::wall;
  if (!has_probes_) {
    std::vector<TreeSum::Group> groups;
    for (const Source& each : sources_)
      groups.push_back({each.own, each.radius * plain_reach(each.plain, quadrature_.error)});
    tree_.emplace(points, groups, quadrature_.error,
                  PairSums{{}, has_wall, quadrature_.precision, surroundings_.launcher});
  }
  for_each_particle(sources_.size(), [&](std::size_t j) {
    Source& source = sources_[j];
    const auto serve = [&](Range range) {
      for (Index k = 0; k < range.count; ++k) source.served.push_back(range.first + k);
    };
    const auto seen = [&](const Points& places) -> Points {
      return (places.rowwise() - source.middle.transpose()) / source.radius;
    };
    if (has_probes_) serve({0, wanted_});
    for (const std::size_t i : has_probes_ ? std::vector<std::size_t>() : tree_->left_out(j)) {
      if (i != j) serve(sources_[i].own);
    }
    const Projector surface(centred(surfaces[j].shape));
    source.flow.emplace(surface, seen(targets_(source.served, Eigen::all)), surfaces[j].quadrature,
                        surfaces[j].second);
    if (!has_wall) return;
    if (!has_probes_) serve(source.own);
    source.image.emplace(surface, seen(mirrored(targets_(source.served, Eigen::all))),
                         surfaces[j].quadrature, surfaces[j].second,
                         Kernel{Kernel::image, -source.middle.y() / source.radius});
  });
}

void Interactions::set_up_grid(const std::vector<ScaledSurface>& surfaces, const Points& points) {
  const ChannelWall* wall = surroundings_.wall.get();
  const Lattice lattice = wall != nullptr ? wall->lattice() : domain_.lattice();
  const Index on_wall = wall != nullptr ? wall->points().rows() : 0;
  const double error = wall != nullptr ? wall->grid_error() : quadrature_.error;
  grid_.emplace(lattice,
                cutoff_for(lattice, surfaces, surroundings_.unit, wanted_ + 2 * on_wall, error,
                           wall != nullptr ? 2 : 1),
                error);
  const double cutoff = grid_->kernel(Kernel::short_range).cutoff;
  at_sources_ = grid_->stencils(points);
  if (has_probes_) at_probes_ = grid_->stencils(targets_);
  if (wall != nullptr) {
    at_wall_ = grid_->stencils(wall->points());
    behind_wall_ = grid_->stencils(wall->sources());
    const PointBins forces(wall->sources(), lattice, cutoff);
    for (Index first = 0; first < wanted_; first += per_line<float>)
      patches_.push_back({{first, std::min(per_line<float>, wanted_ - first)}});
    parallel_for(patches_.size(), [&](std::size_t k) {
      const auto own = targets_.middleRows(patches_[k].targets.first, patches_[k].targets.count);
      const Eigen::RowVector3d middle = own.colwise().mean();
      const double reach = (own.rowwise() - middle).rowwise().norm().maxCoeff();
      patches_[k].forces = forces.within(cutoff + reach, middle);
      std::erase_if(patches_[k].forces, [&](const PointBins::Found& each) {
        const Eigen::RowVector3d place = wall->sources().row(each.point) + each.shift.transpose();
        return (own.rowwise() - place).rowwise().squaredNorm().minCoeff() > cutoff * cutoff;
      });
    });
    targets_.conservativeResize(wanted_ + on_wall, 3);
    targets_.bottomRows(on_wall) = wall->points();
  }
  const PointBins bins(targets_, lattice, 0.5 + cutoff / 2);
  for_each_particle(sources_.size(), [&](std::size_t j) {
    Source& source = sources_[j];
    const Projector surface(centred(surfaces[j].shape));
    const double margin =
        std::max(cutoff / source.radius, plain_reach(source.plain, quadrature_.error));
    const auto near = bins.within(source.radius * (surface.reach() + margin), source.middle);
    Points seen(near.size(), 3);
    for (const auto& [point, shift] : near) {
      const Index own = point - source.own.first;
      if (!has_probes_ && own >= 0 && own < source.own.count && shift.isZero(0)) continue;
      const Vector place =
          (targets_.row(point).transpose() + shift - source.middle) / source.radius;
      if (surface.roughly_beyond(place) > margin) continue;
      seen.row(std::ssize(source.served)) = place;
      source.served.push_back(point);
    }
    source.flow.emplace(surface, seen.topRows(source.served.size()), surfaces[j].quadrature,
                        surfaces[j].second, kernel_for(source, Kernel::short_range));
  });
}

Kernel Interactions::kernel_for(const Source& source, Kernel::Part part) const {
  Kernel kernel = grid_->kernel(part);
  kernel.cutoff /= source.radius;
  return kernel;
}

/// It also gives what the plain sum over them lacks at each target.
PointSources Interactions::sources_of(const std::vector<const Layer*>& layers,
                                      Points& corrections) const {
  const bool has_stress = std::ranges::any_of(layers, [](const Layer* layer) {
    return layer->dipoles.size() > 0 || layer->outflow.size() > 0;
  });
  const Range last = sources_.back().own;
  PointSources all =
      PointSources::Zero(last.first + last.count, has_stress ? with_stress : without_stress);
  corrections = Points::Zero(targets_.rows(), 3);
  std::vector<Points> near(sources_.size());
  for_each_particle(sources_.size(), [&](std::size_t j) {
    const Source& source = sources_[j];
    const double radius = source.radius;
    const PointSources own = point_sources(source.plain, *layers[j]);
    auto rows = all.block(source.own.first, 0, source.own.count, own.cols());
    rows.leftCols<3>() = (radius * own.leftCols<3>()).rowwise() + source.middle.transpose();
    rows.middleCols<3>(3) = radius * radius * own.middleCols<3>(3);
    rows.rightCols(own.cols() - without_stress) =
        radius * radius * radius * own.rightCols(own.cols() - without_stress);
    if (grid_ && !has_probes_) {
      corrections.middleRows(source.own.first, source.own.count) =
          radius * direct_velocity(own, source.plain.position, quadrature_.precision,
                                   kernel_for(source, Kernel::minus_smooth));
    }
    const Points flow = source.flow->velocity(*layers[j]);
    const bool has_image = source.image && layers[j]->outflow.size() == 0;
    near[j] = has_image ? source.image->velocity(*layers[j]) : Points::Zero(flow.rows(), 3);
    near[j].topRows(flow.rows()) += flow;
  });
  for (std::size_t j = 0; j < sources_.size(); ++j) {
    for (Index k = 0; k < near[j].rows(); ++k)
      corrections.row(sources_[j].served[k]) += sources_[j].radius * near[j].row(k);
  }
  return all;
}

/// The `sources` are at the places of the wall's forces.
Points Interactions::flow_of_wall(const PointSources& sources) const {
  Points flow = grid_->velocity(grid_->flow_of(sources, behind_wall_),
                                has_probes_ ? at_probes_ : at_sources_);
  parallel_for(patches_.size(), [&](std::size_t k) {
    const auto& [own, forces] = patches_[k];
    PointSources near(forces.size(), sources.cols());
    for (Index j = 0; j < near.rows(); ++j) {
      near.row(j) = sources.row(forces[j].point);
      near.row(j).head<3>() += forces[j].shift;
    }
    Kernel kernel = grid_->kernel(Kernel::short_range);
    kernel.origin = targets_.row(own.first);
    flow.middleRows(own.first, own.count) += direct_velocity(
        near, targets_.middleRows(own.first, own.count), quadrature_.precision, kernel);
  });
  return flow;
}

Points Interactions::velocity(const std::vector<const Layer*>& layers, Points* wall_forces) const {
  const InPhase phase(Phase::sums);
  Points flow;
  const PointSources sources = sources_of(layers, flow);
  if (tree_) flow += tree_->velocity(sources);
  if (!grid_) return flow;
  const EwaldGrid::Field smooth = grid_->flow_of(sources, at_sources_);
  Points result =
      flow.topRows(wanted_) + grid_->velocity(smooth, has_probes_ ? at_probes_ : at_sources_);
  if (layers[0]->outflow.size() > 0) return result;
  if (const ChannelWall* wall = surroundings_.wall.get()) {
    const InPhase at_wall(Phase::walls);
    const auto [forces, stream] =
        wall->answer(flow.bottomRows(flow.rows() - wanted_) + grid_->velocity(smooth, at_wall_),
                     sources.col(3).sum());
    result += flow_of_wall(
        (PointSources(forces.rows(), without_stress) << wall->sources(), forces).finished());
    result.col(0).array() += stream;
    if (wall_forces != nullptr) *wall_forces = forces;
  } else if (sources.cols() == with_stress) {
    // Inside a particle the layers give its contrast times the velocity, so their mean is not the
    // fluid's.
    Vector excess = Vector::Zero();
    for (const Source& each : sources_) {
      excess += each.radius * each.plain.position.transpose() *
                sources.block(each.own.first, 6, each.own.count, 3).rowwise().sum();
    }
    result.rowwise() -= excess.transpose() / domain_.volume();
  }
  return result;
}

void Interactions::add_flows(const std::vector<const Layer*>& layers,
                             std::vector<Points>& flows) const {
  if (sources_.empty()) return;
  const Points all = velocity(layers);
  for (std::size_t i = 0; i < sources_.size(); ++i)
    flows[i] += all.middleRows(sources_[i].own.first, sources_[i].own.count) / sources_[i].radius;
}

Points Interactions::velocity_at_probes(const std::vector<const Layer*>& layers) const {
  return sources_.empty() ? Points::Zero(wanted_, 3).eval() : surroundings_.unit * velocity(layers);
}

/// The pressure of a force f is f·v, and its vorticity f × v, where v is the flow of a point source
/// of the fluid in its place.
Fields Interactions::state(const std::vector<const Layer*>& layers) const {
  Fields state = Fields::Zero(wanted_, 7);
  if (sources_.empty()) return state;
  Points wall_forces;
  state.leftCols<3>() = surroundings_.unit * velocity(layers, &wall_forces);
  for (Index b = 0; b < 3; ++b) {
    std::vector<Layer> parts(layers.size());
    std::vector<const Layer*> pointers;
    for (std::size_t j = 0; j < layers.size(); ++j) {
      parts[j].outflow = layers[j]->force.col(b) / sources_[j].radius;
      pointers.push_back(&parts[j]);
    }
    Points flow = velocity(pointers);
    if (wall_forces.size() > 0)
      flow += flow_of_wall(outflows(surroundings_.wall->sources(), wall_forces.col(b)));
    state.col(3) += flow.col(b);
    state.rightCols<3>() -= flow.rowwise().cross(Vector::Unit(b));
  }
  if (!grid_) return state;
  // The sum of all forces is borne by a uniform gradient.
  Vector total = wall_forces.colwise().sum();
  for (std::size_t j = 0; j < layers.size(); ++j)
    total += std::pow(sources_[j].radius, 2) * 4 * pi * mean_of(layers[j]->force);
  const Lattice lattice = surroundings_.wall ? surroundings_.wall->lattice() : domain_.lattice();
  state.col(3) += targets_.topRows(wanted_) * total / std::abs(lattice.basis.determinant());
  return state;
}

}  // namespace mlarm::space
