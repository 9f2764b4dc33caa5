#include "space/analysis/fluid.hpp"

#include "marching/gmres.hpp"
#include "support/error.hpp"

namespace mlarm::space {
namespace {

constexpr double skin = 1e-4;  // radii; the pressure jumps at a surface, so no point stays on it

/// Each point close to a surface takes a row of a matrix, so points go in batches.
template <typename Values>
Fields in_batches(const Points& points, Index columns, const Values& values) {
  constexpr Index batch = 4096;
  Fields all(points.rows(), columns);
  for (Index first = 0; first < points.rows(); first += batch) {
    const Index count = std::min(batch, points.rows() - first);
    all.middleRows(first, count) = values(points.middleRows(first, count));
  }
  return all;
}

}  // namespace

Fluid::Fluid(const SavedRun& run, std::size_t frame, double error)
    : problem_(run.problem),
      snapshots_(run.snapshots(frame)),
      gradient_(problem_.flow.gradient_at(just_before(run.times()[frame]))),
      stream_(problem_.flow.stream_at(just_before(run.times()[frame]))),
      surroundings_{problem_.domain_at(run.times()[frame]), 0} {
  const Domain& domain = surroundings_.domain;
  if (domain.is_channel())
    poiseuille_ = run.pressure_drops[frame] / (problem_.viscosity * domain.size.x());
  const bool is_fine = error < 1e-4;
  std::vector<Series> shapes;
  std::vector<Series> velocities;
  for (const Snapshot& each : snapshots_) {
    // A layer is less smooth than the velocity that it gives.
    const Index degree =
        is_fine ? std::max<Index>(degree_of(each.shape) + 2, 11) : degree_of(each.shape);
    const Moments moments(each.shape);
    const double radius = moments.radius();
    const auto order = std::min(
        PolarRule::most_order,
        (degree + Index((is_fine ? 10 : 3) * moments.semi_axes[0] / moments.semi_axes[2])) | 1);
    const Series& shape = shapes.emplace_back(with_degree(each.shape, degree));
    surfaces_.push_back({shape / radius,
                         radius,
                         {order, error, is_fine ? Precision::float64 : Precision::float32},
                         SecondKernel::gradient});
    const Grid& grid = Grid::plain(degree);
    velocities.emplace_back((with_degree(each.velocity, degree) -
                             grid.project(imposed_at(grid.values(shape)).leftCols<3>())) /
                            radius);
    surroundings_.unit = std::max(surroundings_.unit, radius);
  }
  if (shapes.empty()) return;
  if (domain.is_channel())
    surroundings_.resolve_wall(wall_spacing_for(domain, shapes, error), error);
  solve_layers(velocities, error);
}

std::vector<const Layer*> Fluid::layers() const {
  std::vector<const Layer*> pointers;
  pointers.reserve(layers_.size());
  for (const Layer& layer : layers_) pointers.push_back(&layer);
  return pointers;
}

void Fluid::solve_layers(const std::vector<Series>& velocities, double error) {
  const std::size_t count = surfaces_.size();
  std::vector<Index> firsts{0};
  for (const Series& each : velocities) firsts.push_back(firsts.back() + each.size());
  std::vector<std::optional<TiledLu<double>>> factors(count);
  for_each_particle(count, [&](std::size_t i) {
    const auto& [shape, radius, quadrature, second] = surfaces_[i];
    // A uniform pressure moves nothing, so the layers are given none.
    const Series normal = volume_gradient(shape).normalized();
    Dense<double> matrix(shape.size(), shape.size());
    matrix.view().noalias() = flat(normal) * flat(normal).transpose();
    LayerRows::on_surface(centred(shape), quadrature.order, SecondKernel::none,
                          quadrature.precision)
        .add_galerkin(0, 1, matrix);
    factors[i].emplace(std::move(matrix));
  });
  layers_.resize(count);
  const auto set_layers = [&](const Eigen::VectorXd& all) {
    for_each_particle(count, [&](std::size_t i) {
      const Eigen::VectorXd force = factors[i]->solve(all.segment(firsts[i], velocities[i].size()));
      layers_[i].force = Series::Map(force.data(), velocities[i].rows(), 3);
    });
  };
  const Interactions others(surfaces_, surroundings_);
  const auto with_others = [&](Eigen::VectorXd all) {
    std::vector<Points> flows;
    flows.reserve(velocities.size());
    for (const Series& each : velocities)
      flows.emplace_back(Points::Zero(Grid::plain(degree_of(each)).size(), 3));
    set_layers(all);
    others.add_flows(layers(), flows);
    for_each_particle(count, [&](std::size_t i) {
      const Fields flow = Grid::plain(degree_of(velocities[i])).project(flows[i]);
      all.segment(firsts[i], flow.size()) += flat(flow);
    });
    return all;
  };
  Eigen::VectorXd wanted(firsts.back());
  for (std::size_t i = 0; i < count; ++i)
    wanted.segment(firsts[i], velocities[i].size()) = flat(velocities[i]);
  // In the thinnest films the last digits come slowly, and are finer than the run's own error.
  const GmresResult result =
      gmres(with_others, wanted, (problem_.is_crowd() ? 3e-3 : error / 10) * wanted.norm(), 500);
  if (!(result.residual.norm() <= 1e-2 * wanted.norm()))
    throw std::runtime_error("the flow between the particles cannot be solved");
  set_layers(result.solution);
}

/// Here and below, the pressure is over the viscosity.
Fields Fluid::imposed_at(const Points& points) const {
  Fields state = Fields::Zero(points.rows(), 7);
  state.leftCols<3>() = (points * gradient_.transpose()).rowwise() + stream_.transpose();
  state.rightCols<3>().rowwise() =
      Eigen::RowVector3d(gradient_(2, 1) - gradient_(1, 2), gradient_(0, 2) - gradient_(2, 0),
                         gradient_(1, 0) - gradient_(0, 1));
  for (Index k = 0; k < points.rows() && problem_.domain.is_channel(); ++k) {
    const Vector flow = poiseuille_ * Poiseuille{problem_.domain}.at(points.row(k));
    state.row(k) << flow.x(), 0, 0, -poiseuille_ * points(k, 0), 0, flow.z(), -flow.y();
  }
  return state;
}

/// Its pressure and vorticity, from the free flow round each mirror image; see `image_velocity`.
Fields Fluid::of_plane_wall(const Points& points) const {
  const auto free_at = [&](const Points& places) {
    return Interactions(surfaces_, {{}, surroundings_.unit}, places).state(layers());
  };
  const double step = 1e-3 * surroundings_.unit;
  Points slopes = Points::Zero(points.rows(), 3);  // of ψ
  for (Index k = 0; k < 6; ++k) {
    const double sign = k % 2 == 0 ? 1 : -1;
    const Points moved = points.rowwise() + sign * step * Eigen::RowVector3d::Unit(k / 2);
    const Fields state = free_at(mirrored(moved));
    slopes.col(k / 2) +=
        sign / (2 * step) * (2 * state.col(1) + moved.col(1).cwiseProduct(state.col(3)));
  }
  const Fields mirror = free_at(mirrored(points));
  Fields result(points.rows(), 4);
  result << 2 * slopes.col(1) - mirror.col(3), mirror.col(4) + 2 * slopes.col(2), -mirror.col(5),
      mirror.col(6) - 2 * slopes.col(0);
  return result;
}

Fields Fluid::of_layers(const Points& points) const {
  return imposed_at(points) + in_batches(points, 7, [&](const Points& own) {
           Fields state = Interactions(surfaces_, surroundings_, own).state(layers());
           if (problem_.domain.kind == Domain::wall) state.rightCols<4>() += of_plane_wall(own);
           return state;
         });
}

Points Fluid::velocity_at(const Points& points) const {
  return imposed_at(points).leftCols<3>() + in_batches(points, 3, [&](const Points& own) {
           return Interactions(surfaces_, surroundings_, own).velocity_at_probes(layers());
         });
}

/// Inside a particle the pressure is the contrast times that of the layers, plus this. The jump of
/// the traction, times the position and summed, gives the mean pressure there.
double Fluid::offset_within(std::size_t host) const {
  const auto& [shape, radius, quadrature, second] = surfaces_[host];
  const double contrast = problem_.particles[host].material.viscosity_contrast;
  double offset = snapshots_[host].pressure / problem_.viscosity +
                  layers_[host].force.cwiseProduct(centred(shape)).sum() / (3 * Body::volume);
  if (contrast == 1) return offset;
  // The pressure is harmonic, and its gradient is minus the curl of the vorticity.
  const Samples samples(centred(shape), Grid::plain(degree_of(shape)));
  const Fields state = of_layers(radius * ((samples.position - skin * samples.normals()).rowwise() +
                                           mean_of(shape).transpose()));
  for (Index k = 0; k < state.rows(); ++k) {
    const Vector arm = samples.position.row(k);
    const Vector flux = state(k, 3) * arm - arm.cross(state.row(k).tail<3>());
    offset += (1 - contrast) * samples.grid->weights()[k] * flux.dot(samples.area_normal.row(k)) /
              (3 * Body::volume);
  }
  return offset;
}

Fields Fluid::at(const Points& points) const {
  // A point in the image of a particle is taken in the particle itself.
  Points taken = points;
  Points shifts = Points::Zero(points.rows(), 3);
  std::vector<std::vector<Index>> guests(surfaces_.size());
  const PointBins bins(points, surroundings_.domain.lattice(),
                       std::max(surroundings_.unit, 1e-300));
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    const double radius = surfaces_[i].radius;
    const Projector surface(radius * surfaces_[i].shape);
    for (const auto& [k, shift] : bins.within(surface.reach(), surface.middle())) {
      const Foot foot = surface.foot(points.row(k).transpose() + shift);
      const bool is_inside = foot.distance < -1e-9 * radius;
      if (is_inside) guests[i].push_back(k);
      if (!is_inside && foot.distance > skin * radius) continue;
      shifts.row(k) = shift;
      taken.row(k) =
          foot.position +
          (is_inside ? std::min(foot.distance, -skin * radius) : skin * radius) * foot.normal;
      if (foot.distance < -skin * radius) taken.row(k) = points.row(k) + shift.transpose();
    }
  }
  std::vector<Index> wet;
  for (Index k = 0; k < points.rows(); ++k) {
    if (problem_.domain.distance(points.row(k)) > -1e-9 * problem_.domain.size.maxCoeff() - 1e-300)
      wet.push_back(k);
  }
  Fields state = Fields::Constant(points.rows(), 7, no_value);
  state(wet, Eigen::all) = of_layers(taken(wet, Eigen::all));
  Vector slope = -poiseuille_ * Vector::UnitX();  // of the pressure, from period to period
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    const Particle& host = problem_.particles[i];
    if (problem_.domain.kind == Domain::box)
      slope += std::pow(surfaces_[i].radius, 2) * 4 * pi * mean_of(layers_[i].force) /
               problem_.domain.volume();
    const double offset = guests[i].empty()          ? 0
                          : host.kind == Kind::rigid ? no_value
                                                     : offset_within(i);
    for (const Index k : guests[i]) {
      state(k, 3) = host.material.viscosity_contrast * state(k, 3) + offset;
      if (host.kind == Kind::rigid) state.row(k).setConstant(no_value);
    }
  }
  state.leftCols<3>() -= shifts * gradient_.transpose();
  state.col(3) = problem_.viscosity * (state.col(3) - shifts * slope);
  return state;
}

}  // namespace mlarm::space
