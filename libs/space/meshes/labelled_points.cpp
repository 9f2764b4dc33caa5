#include <Eigen/SparseCholesky>
#include <map>

#include "space/meshes/mesh.hpp"
#include "space/surface/grid.hpp"
#include "support/parallel.hpp"

// A surface without handles is laid into the plane by a harmonic map, which never folds, whatever
// its shape. The plane is wrapped round the sphere, where
// the points then push each other apart until they are even.

namespace mlarm::space {
namespace {

/// Halves every edge that is longer than this.
Mesh refined(Mesh mesh, double longest) {
  std::map<std::pair<Index, Index>, Index> middles;
  std::vector<Mesh::Face> open = std::exchange(mesh.faces, {});
  while (!open.empty()) {
    Mesh::Face face = open.back();
    open.pop_back();
    const auto length = [&](Index k) {
      return (mesh.vertices[face[k]] - mesh.vertices[face[(k + 1) % 3]]).norm();
    };
    const Index side = std::ranges::max(std::array<Index, 3>{0, 1, 2}, {}, length);
    if (length(side) <= longest) {
      mesh.faces.push_back(face);
      continue;
    }
    std::rotate(face.begin(), face.begin() + side, face.end());
    const auto [middle, is_new] =
        middles.try_emplace(std::minmax(face[0], face[1]), std::ssize(mesh.vertices));
    if (is_new)
      mesh.vertices.emplace_back(((mesh.vertices[face[0]] + mesh.vertices[face[1]]) / 2).eval());
    open.push_back({face[0], middle->second, face[2]});
    open.push_back({middle->second, face[1], face[2]});
  }
  return mesh;
}

/// The face `outer` becomes the rim of all the others.
Eigen::MatrixX2d laid_flat(const Mesh& mesh, const Mesh::Face& outer) {
  const Index count = std::ssize(mesh.vertices);
  std::vector<Eigen::Triplet<double>> terms;
  Eigen::MatrixX2d pulls = Eigen::MatrixX2d::Zero(count, 2);
  for (const Mesh::Face& face : mesh.faces) {
    const double twice_area = std::max(2 * mesh.area_normal(face).norm(), 1e-300);
    for (Index k = 0; k < 3; ++k) {
      const Index a = face[(k + 1) % 3];
      const Index b = face[(k + 2) % 3];
      const Vector& corner = mesh.vertices[face[k]];
      // Cotangents keep angles, and while all weights are positive no face can turn over.
      const double weight = std::clamp(
          (mesh.vertices[a] - corner).dot(mesh.vertices[b] - corner) / twice_area, 1e-3, 1e3);
      terms.insert(terms.end(), {{int(a), int(a), weight},
                                 {int(b), int(b), weight},
                                 {int(a), int(b), -weight},
                                 {int(b), int(a), -weight}});
    }
  }
  constexpr double pin = 1e6;
  for (Index k = 0; k < 3; ++k) {
    terms.emplace_back(int(outer[k]), int(outer[k]), pin);
    pulls.row(outer[k]) << pin * std::cos(2 * pi * double(k) / 3),
        pin * std::sin(2 * pi * double(k) / 3);
  }
  Eigen::SparseMatrix<double> springs(count, count);
  springs.setFromTriplets(terms.begin(), terms.end());
  return Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(springs).solve(pulls);
}

/// Wraps points of the plane round the sphere, and moves their mean to its centre, keeping angles.
Points on_sphere(Eigen::MatrixX2d plane) {
  const auto median = [](Eigen::VectorXd values) {
    std::nth_element(values.begin(), values.begin() + values.size() / 2, values.end());
    return values[values.size() / 2];
  };
  plane.rowwise() -= Eigen::RowVector2d(median(plane.col(0)), median(plane.col(1)));
  plane /= median(plane.rowwise().norm());
  Points labels(plane.rows(), 3);
  for (Index k = 0; k < plane.rows(); ++k) {
    const double square = plane.row(k).squaredNorm();
    labels.row(k) << 2 * plane.row(k), square - 1;
    labels.row(k) /= square + 1;
  }
  for (int round = 0; round < 100; ++round) {
    const Eigen::RowVector3d shift = labels.colwise().mean() / 2;
    for (auto label : labels.rowwise())
      label = (1 - shift.squaredNorm()) * (label - shift) / (label - shift).squaredNorm() - shift;
  }
  return labels;
}

/// Moves the labels as equal charges would move, seen through a blur. Returns their greatest
/// density before that, over the mean.
double spread_once(std::vector<LabelledPoint>& points) {
  constexpr Index degree = 10;
  Eigen::VectorXd density = Eigen::VectorXd::Zero(count_of(degree));
  for (const LabelledPoint& point : points) density += harmonics_at(degree, point.label);
  density *= 4 * pi / double(points.size());
  Series potential = Series::Zero(density.size(), 3);
  for (Index l = 1; l <= degree; ++l) {
    auto terms = density.segment(l * l, 2 * l + 1);
    terms *= std::exp(-3.0 * double(l * (l + 1)) / (degree * degree));
    potential.col(0).segment(l * l, 2 * l + 1) = terms / double(l * (l + 1));
  }
  const double densest = Grid::fine(degree).values(density).maxCoeff();
  parallel_for(points.size(), [&](std::size_t k) {
    Label& label = points[k].label;
    const Jet jet = jet_at(potential, label);
    const double step = -0.7 / densest;  // a longer one could fold the densest place
    label = Label::toward(label.frame() * Vector(step * jet(d1, 0), step * jet(d2, 0), 1));
  });
  return densest;
}

}  // namespace

std::vector<LabelledPoint> labelled_points(const Mesh& coarse, Index count) {
  const Mesh mesh = refined(coarse, std::sqrt(coarse.area()) / 25);
  const auto area_of = [&](const Mesh::Face& face) { return mesh.area_normal(face).norm(); };
  const Mesh::Face outer = std::ranges::max(mesh.faces, {}, area_of);
  const Eigen::MatrixX2d flat_vertices = laid_flat(mesh, outer);
  const double share = (mesh.area() - area_of(outer)) / double(count);
  std::vector<LabelledPoint> points;
  Eigen::MatrixX2d plane(count, 2);
  double covered = 0;
  for (const Mesh::Face& face : mesh.faces) {
    covered += face == outer ? 0 : area_of(face);
    for (Index k = std::ssize(points); k < count && (double(k) + 0.5) * share < covered; ++k) {
      // These two steps fill a square evenly (the plastic number's), which is folded into the face.
      Vector weights(std::fmod(0.7548776662 * double(k), 1), std::fmod(0.5698402910 * double(k), 1),
                     0);
      if (weights.sum() > 1) weights.head<2>() = 1 - weights.head<2>().array();
      weights[2] = 1 - weights.sum();
      Vector place = Vector::Zero();
      for (Index c = 0; c < 3; ++c) place += weights[c] * mesh.vertices[face[c]];
      points.push_back({place, {}});
      plane.row(k) = weights.transpose() * flat_vertices(face, Eigen::all);
    }
  }
  const Points labels = on_sphere(plane);
  for (Index k = 0; k < count; ++k) points[k].label = Label::toward(labels.row(k));
  for (int round = 0; round < 200 && spread_once(points) > 1.1;) ++round;
  return points;
}

}  // namespace mlarm::space
