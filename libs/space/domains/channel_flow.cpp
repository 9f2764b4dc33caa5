#include "space/domains/channel_flow.hpp"

namespace mlarm::space {

ChannelFlow::ChannelFlow(const Domain& channel, const ScaledSurface& surface)
    : factor(std::pow(surface.radius, 3) / channel.size.x()) {
  // The grid must be that of the wall's answer, which cancels this flow in a thin film.
  const Grid& grid = Grid::plain(degree_of(surface.shape));
  const Samples samples(surface.shape, grid);
  Fields values = Fields::Zero(grid.size(), 6);
  for (Index k = 0; k < grid.size(); ++k) {
    const Vector flow = Poiseuille{channel}.at(surface.radius * samples.position.row(k));
    const Vector gradient(0, flow.y(), flow.z());
    const Vector normal = samples.area_normal.row(k);
    const double suction = surface.radius * (samples.position(k, 0) - mean_of(surface.shape).x());
    values(k, 0) = flow.x() / surface.radius;
    values.row(k).tail<3>() =
        suction * normal + normal.x() * gradient + gradient.dot(normal) * Vector::UnitX();
  }
  const Fields series = grid.project(values);
  velocity = series.leftCols<3>();
  traction = series.rightCols<3>();
  traction.row(0).setZero();  // it is in balance
}

double ChannelFlow::flow_rate_of(const Layer& layer) const {
  return factor * (layer.force.cwiseProduct(velocity).sum() +
                   (layer.dipoles.size() > 0 ? layer.dipoles.cwiseProduct(traction).sum() : 0));
}

}  // namespace mlarm::space
