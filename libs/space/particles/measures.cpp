#include "space/particles/measures.hpp"

#include "marching/gmres.hpp"
#include "space/surface/samples.hpp"

namespace mlarm::space {
namespace {

Triple<double> triple_at(const Fields& jets, Index point, Index derivative) {
  return {jets(point, 3 * derivative), jets(point, 3 * derivative + 1),
          jets(point, 3 * derivative + 2)};
}

Metric<double> metric_at(const Fields& jets, Index point) {
  return {triple_at(jets, point, d1), triple_at(jets, point, d2)};
}

/// Of the product of two tensors, the greater eigenvalue, or with a `sign` of −1 the lesser.
double principal(const Plane<double>& upper, const Plane<double>& lower, double sign) {
  const auto determinant = [](const Plane<double>& a) { return a.xx * a.yy - a.xy * a.xy; };
  const double mean = contracted(upper, lower) / 2;
  return mean +
         sign * std::sqrt(std::max(0.0, mean * mean - determinant(upper) * determinant(lower)));
}

/// ∫ I₂² over the rest shape, for the part of the area's growth that a tension can hold.
double held_dilation(const Grid& grid, const Eigen::VectorXd& dilation,
                     const Eigen::VectorXd& areas) {
  const auto tested = [&](const Eigen::VectorXd& values) -> Eigen::VectorXd {
    return grid.project(values.cwiseProduct(areas)).col(0).head(count_of(grid.degree() - 1));
  };
  const Eigen::VectorXd moments = tested(dilation);
  const auto mass = [&](const Eigen::VectorXd& series) { return tested(grid.values(series)); };
  const Eigen::ArrayXd held =
      grid.values(gmres(mass, moments, 1e-8 * moments.norm(), 60).solution).col(0);
  return grid.weights().cwiseProduct(areas).dot((held * (2 + held)).square().matrix());
}

}  // namespace

Energies energies_of(const Body& body, const Series& shape) {
  const Material& material = body.law.material;
  const Grid& grid = Grid::fine(body.degree);
  const Fields jets = grid.values(shape, up_to_second);
  const Fields rest = is_elastic(body.kind()) ? grid.values(body.rest, up_to_first) : Fields();
  Energies energies;
  Eigen::VectorXd dilation(grid.size());
  Eigen::VectorXd areas(grid.size());
  for (Index k = 0; k < grid.size(); ++k) {
    const Metric<double> metric = metric_at(jets, k);
    const auto bend = [&](Index d) { return dot(metric.normal, triple_at(jets, k, d)); };
    const double excess = -contracted(metric.upper, {bend(d11), bend(d12), bend(d22)}) -
                          material.spontaneous_curvature;
    const double weight = grid.weights()[k];
    energies.bending += weight * metric.area * material.bending_rigidity / 2 * excess * excess;
    energies.surface += weight * metric.area * material.surface_tension;
    if (rest.size() == 0) continue;
    const Metric<double> at_rest = metric_at(rest, k);
    const double first = contracted(at_rest.upper, metric.lower) - 2;
    dilation[k] = metric.area / at_rest.area - 1;
    const double second = dilation[k] * (2 + dilation[k]);
    areas[k] = at_rest.area;
    energies.elastic +=
        weight * at_rest.area * material.shear_modulus *
        (material.law == ElasticLaw::neo_hookean
             ? (first - 1 + 1 / (second + 1)) / 2
             : (first * first + 2 * (first - second) + material.dilation_ratio * second * second) /
                   4);
  }
  if (body.law.compliance > 0)
    energies.elastic += held_dilation(grid, dilation, areas) / (4 * body.law.compliance);
  return energies;
}

Eigen::VectorXd strains_of(const Series& shape, const Series& rest, const Grid& grid) {
  const Fields now = grid.values(shape, up_to_first);
  const Fields at_rest = grid.values(rest, up_to_first);
  return Eigen::VectorXd::NullaryExpr(grid.size(), [&](Index k) {
    return std::sqrt(principal(metric_at(at_rest, k).upper, metric_at(now, k).lower, 1)) - 1;
  });
}

double greatest_compression(const Body& body, const Series& shape, const Eigen::VectorXd& tension) {
  const Grid& grid = Grid::plain(body.degree);
  const Fields now = grid.values(shape, up_to_first);
  const Fields rest = grid.values(body.rest, up_to_first);
  const Fields tensions = tension.size() > 0 ? grid.values(tension) : Fields::Zero(grid.size(), 1);
  double greatest = 0;
  for (Index k = 0; k < grid.size(); ++k) {
    const Metric<double> metric = metric_at(now, k);
    const Metric<double> at_rest = metric_at(rest, k);
    Plane<double> stress{0, 0, 0};
    add_elastic_stress(body.law, metric, {at_rest.upper, at_rest.area}, tensions(k, 0), stress);
    greatest = std::max(greatest, -principal(stress, metric.lower, -1) / metric.area);
  }
  return greatest;
}

double waist_of(const Series& shape) {
  constexpr Index slices = 15;
  const Moments moments(shape);
  const Index rings = std::max<Index>(4 * slices, 2 * degree_of(shape));
  const Points arms = (Grid::of(degree_of(shape), rings, 2 * rings).values(shape).rowwise() -
                       moments.centroid.transpose()) *
                      moments.axes;
  const double first = arms.col(0).minCoeff();
  const double length = arms.col(0).maxCoeff() - first;
  Eigen::Array<double, slices, 1> widths = decltype(widths)::Zero();
  for (Index k = 0; k < arms.rows(); ++k) {
    double& width = widths[std::min(slices - 1, Index((arms(k, 0) - first) / length * slices))];
    width = std::max(width, arms.row(k).tail<2>().norm());
  }
  double waist = 1;
  for (Index k = 1; k + 1 < slices; ++k) {
    const double bulge =
        std::min(widths.head(k).maxCoeff(), widths.tail(slices - k - 1).maxCoeff());
    if (widths[k] > 0) waist = std::min(waist, widths[k] / bulge);
  }
  return waist;
}

}  // namespace mlarm::space
