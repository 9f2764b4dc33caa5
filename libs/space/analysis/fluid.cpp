#include "space/analysis/fluid.hpp"

#include "marching/gmres.hpp"
#include "support/error.hpp"

namespace mlarm::space {
namespace {

std::vector<const Layer*> pointers_to(const std::vector<Layer>& layers) {
  std::vector<const Layer*> pointers;
  pointers.reserve(layers.size());
  for (const Layer& layer : layers) pointers.push_back(&layer);
  return pointers;
}

}  // namespace

Fluid::Fluid(const Problem& problem, const std::vector<Snapshot>& snapshots, double time)
    : problem_(problem),
      gradient_(problem.flow.gradient_at(time > 0 ? std::nextafter(time, 0.0) : 0)) {
  std::vector<Series> velocities;
  std::vector<LayerRows> own;
  for (const Snapshot& each : snapshots) {
    // A layer is less smooth than the velocity that it gives.
    const Index degree = std::max<Index>(degree_of(each.shape) + 2, 11);
    const Moments moments(each.shape);
    const double radius = moments.radius();
    const auto order =
        std::min(PolarRule::most_order,
                 (degree + Index(10 * moments.semi_axes[0] / moments.semi_axes[2])) | 1);
    const Series shape = with_degree(each.shape, degree) / radius;
    surfaces_.push_back({shape, radius, {order, 1e-6, Precision::float64}, SecondKernel::gradient});
    velocities.emplace_back(with_degree(each.velocity, degree) / radius -
                            shape * gradient_.transpose());
    own.push_back(
        LayerRows::on_surface(centred(shape), order, SecondKernel::none, Precision::float64));
  }
  const Interactions others(surfaces_);
  solve_layers(velocities, own, others);
  // The jump of the traction, times the position and summed, gives the mean pressure inside.
  std::vector<Points> potentials;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const Fields products = own[i].products(layers_[i].force);
    potentials.emplace_back(
        (products.leftCols<3>() + products.middleCols<3>(3) + products.middleCols<3>(6)) / 2);
  }
  others.add_potentials(pointers_to(layers_), potentials);
  for (std::size_t i = 0; i < own.size(); ++i) {
    const Series shape = centred(surfaces_[i].shape);
    const Series potential = Grid::plain(degree_of(shape)).project(potentials[i]);
    const double mean = -potential.cwiseProduct(volume_gradient(shape)).sum() / Body::volume;
    const double virial = layers_[i].force.cwiseProduct(shape).sum() / (3 * Body::volume);
    const double contrast = problem.particles[i].material.viscosity_contrast;
    offsets_.push_back(snapshots[i].pressure +
                       problem.viscosity * ((1 - contrast) * mean + virial));
  }
}

void Fluid::solve_layers(const std::vector<Series>& velocities, const std::vector<LayerRows>& own,
                         const Interactions& others) {
  std::vector<Index> firsts{0};
  std::vector<Series> normals;  // a uniform pressure moves nothing, so the layers are given none
  std::vector<TiledLu<double>> factors;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const Index size = velocities[i].size();
    firsts.push_back(firsts.back() + size);
    const auto normal =
        flat(normals.emplace_back(volume_gradient(surfaces_[i].shape).normalized()));
    Dense<double> matrix(size, size);
    matrix.view().noalias() = normal * normal.transpose();
    own[i].add_galerkin(0, 1, matrix);
    factors.emplace_back(std::move(matrix));
  }
  const auto layers_for = [&](const Eigen::VectorXd& all) {
    std::vector<Layer> layers;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Eigen::VectorXd force = factors[i].solve(all.segment(firsts[i], velocities[i].size()));
      layers.push_back({Series::Map(force.data(), velocities[i].rows(), 3), {}});
    }
    return layers;
  };
  const auto with_others = [&](Eigen::VectorXd all) {
    std::vector<Points> flows;
    flows.reserve(own.size());
    for (const LayerRows& rows : own)
      flows.emplace_back(Points::Zero(rows.solid_angles().size(), 3));
    others.add_flows(pointers_to(layers_for(all)), flows);
    for (std::size_t i = 0; i < own.size(); ++i) {
      const Fields flow = Grid::plain(degree_of(velocities[i])).project(flows[i]);
      all.segment(firsts[i], flow.size()) += flat(flow);
    }
    return all;
  };
  Eigen::VectorXd wanted(firsts.back());
  for (std::size_t i = 0; i < own.size(); ++i)
    wanted.segment(firsts[i], velocities[i].size()) = flat(velocities[i]);
  const GmresResult result = gmres(with_others, wanted, 1e-7 * wanted.norm(), 500);
  if (!result.converged)
    throw std::runtime_error("the flow between the particles cannot be solved");
  layers_ = layers_for(result.solution);
}

Fields Fluid::at(const Points& points) const {
  constexpr Index batch = 512;  // each point close to a surface takes a row of a matrix
  Fields state = Fields::Zero(points.rows(), 7);
  state.leftCols<3>() = points * gradient_.transpose();
  state.rightCols<3>().rowwise() =
      Eigen::RowVector3d(gradient_(2, 1) - gradient_(1, 2), gradient_(0, 2) - gradient_(2, 0),
                         gradient_(1, 0) - gradient_(0, 1));
  std::vector<Index> hosts(points.rows(), -1);
  for (std::size_t i = 0; i < surfaces_.size(); ++i) {
    const Projector surface(centred(surfaces_[i].shape));
    parallel_blocks(points.rows(), batch, [&](Index first, Index count) {
      Points seen = surfaces_[i].seen(points.middleRows(first, count));
      for (Index k = 0; k < count; ++k) {
        constexpr double skin = 1e-4;  // the pressure jumps at the surface, so no point stays on it
        if (surface.roughly_beyond(seen.row(k)) > 0) continue;
        const Foot foot = surface.foot(seen.row(k));
        if (foot.distance < -1e-9) hosts[first + k] = Index(i);
        if (std::abs(foot.distance) < skin)
          seen.row(k) = foot.position + (foot.distance < -1e-9 ? -skin : skin) * foot.normal;
      }
      const DistantFlow flow(surface, seen, surfaces_[i].quadrature, SecondKernel::gradient);
      state.block(first, 0, count, 3) += surfaces_[i].radius * flow.velocity(layers_[i]);
      state.block(first, 3, count, 4) += flow.pressure_and_vorticity(layers_[i].force);
    });
  }
  state.col(3) *= problem_.viscosity;
  for (Index k = 0; k < points.rows(); ++k) {
    if (hosts[k] < 0) continue;
    const Particle& host = problem_.particles[hosts[k]];
    state(k, 3) = host.material.viscosity_contrast * state(k, 3) + offsets_[hosts[k]];
    if (host.kind == Kind::rigid)
      state.row(k).setConstant(std::numeric_limits<double>::quiet_NaN());
  }
  return state;
}

}  // namespace mlarm::space
