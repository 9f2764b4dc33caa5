#include "space/analysis/saved_run.hpp"
#include "space/particles/measures.hpp"
#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

constexpr double degrees_per_radian = 180 / pi;

/// The ellipsoid with a particle's second moments, as a shear in the x–y plane sees it.
struct Ellipsoid {
  explicit Ellipsoid(const Moments& moments) {
    Index across = 0;  // the axis that is nearest to z
    moments.axes.row(2).cwiseAbs().maxCoeff(&across);
    const std::array<Index, 3> order{across == 0 ? 1 : 0, across == 2 ? 1 : 2, across};
    lengths = moments.semi_axes(order);
    axes = moments.axes(Eigen::all, order);
    axes.col(2) = axes.col(0).cross(axes.col(1));
  }

  double deformation() const { return (lengths[0] - lengths[1]) / (lengths[0] + lengths[1]); }
  bool has_direction() const { return deformation() > 1e-10; }

  Vector lengths;  ///< the long and the short semi-axis, and the depth
  Tensor axes;
};

/// The angular velocity of the rigid motion that is nearest to the surface's.
Vector spin_of(const Snapshot& now) {
  const Samples samples(now.shape, Grid::fine(degree_of(now.shape)));
  const Eigen::VectorXd areas = samples.areas();
  const Points arms =
      samples.position.rowwise() - areas.transpose() * samples.position / areas.sum();
  const Tensor second = arms.transpose() * areas.asDiagonal() * arms;
  const Tensor moved = arms.transpose() * areas.asDiagonal() * samples.grid->values(now.velocity);
  return (second.trace() * Tensor::Identity() - second).inverse() *
         Vector(moved(1, 2) - moved(2, 1), moved(2, 0) - moved(0, 2), moved(0, 1) - moved(1, 0));
}

/// The turns that the surface makes in a unit of time, round the outline in the plane of the long
/// and the short axis, as seen from those axes. It is 0 if the surface stands still anywhere there.
double tank_treading_frequency(const Snapshot& now, const Vector& velocity) {
  constexpr Index points = 64;
  const Moments moments(now.shape);
  const Ellipsoid ellipsoid(moments);
  const Index degree = degree_of(now.shape);
  const Samples samples(now.shape, Grid::of(degree, 2 * degree + 1, 4 * degree + 2));
  const Points arms = (samples.position.rowwise() - moments.centroid.transpose()) * ellipsoid.axes;
  const Points relative = samples.grid->values(now.velocity).rowwise() - velocity.transpose();
  const Eigen::VectorXd outflow = relative.cwiseProduct(samples.area_normal).rowwise().sum();
  const double shearing =
      arms.col(0).cwiseProduct(arms.col(1)).cwiseProduct(outflow).dot(samples.grid->weights());
  const Vector squares = ellipsoid.lengths.cwiseAbs2();
  const double turning =
      ellipsoid.has_direction() ? 5 * shearing / (moments.volume * (squares[0] - squares[1])) : 0;
  const Tensor to_label =
      linear_part(now.shape).inverse() * ellipsoid.axes * ellipsoid.lengths.asDiagonal();
  Eigen::Array<double, points, 1> times;
  for (Index k = 0; k < points; ++k) {
    const double angle = 2 * pi * double(k) / points;
    const Vector direction = to_label * Vector(std::cos(angle), std::sin(angle), 0);
    const Label label = Label::toward(direction);
    const Vector step = label.frame().transpose() * to_label *
                        Vector(-std::sin(angle), std::cos(angle), 0) / direction.norm();
    const Jet jet = jet_at(now.shape, label);
    const Vector tangent = step.head<2>().transpose() * jet.middleRows<2>(d1);
    const Vector arm = jet.row(value).transpose() - moments.centroid;
    const Vector sliding = jet_at(now.velocity, label).row(value).transpose() - velocity -
                           turning * ellipsoid.axes.col(2).cross(arm);
    times[k] = 2 * pi / points * tangent.squaredNorm() / sliding.dot(tangent);
  }
  return (times > 0).all() || (times < 0).all() ? 1 / std::abs(times.sum()) : 0;
}

constexpr const char* columns =
    "x,y,z,velocity_x,velocity_y,velocity_z,spin_x,spin_y,spin_z,area,volume,semi_axis_long,"
    "semi_axis_short,semi_axis_depth,deformation,extent_x,extent_y,extent_z,elastic_energy,"
    "bending_energy,surface_energy,greatest_strain,tank_treading_frequency,degree";

/// One particle's `columns` at one frame.
std::vector<double> measures_of(const Particle& particle, double viscosity, const Snapshot& now) {
  const Moments moments(now.surface());
  const Ellipsoid ellipsoid(moments);
  const Vector velocity = centroid_velocity(now.shape, now.velocity);
  std::vector<double> row;
  const auto add = [&](const Vector& values) {
    row.insert(row.end(), values.begin(), values.end());
  };
  add(moments.centroid);
  add(velocity);
  add(spin_of(now));
  row.insert(row.end(), {moments.area, moments.volume});
  add(ellipsoid.lengths);
  row.push_back(ellipsoid.deformation());
  const Projector surface(now.surface());
  for (Index a = 0; a < 3; ++a)
    row.push_back(
        (surface.farthest_along(Vector::Unit(a)) - surface.farthest_along(-Vector::Unit(a)))[a]);
  const Body body(particle, viscosity, degree_of(now.shape));
  const Series shape = now.shape / body.radius;
  const Energies energies = energies_of(body, shape);
  add(viscosity * std::pow(body.radius, 3) *
      Vector(energies.elastic, energies.bending, energies.surface));
  row.push_back(is_elastic(particle.kind)
                    ? strains_of(shape, body.rest, Grid::fine(body.degree)).maxCoeff()
                    : 0);
  row.push_back(particle.kind == Kind::rigid ? 0 : tank_treading_frequency(now, velocity));
  row.push_back(double(body.degree));
  return row;
}

/// The long axis is followed from frame to frame, so the angle of a tumbling particle goes on.
void follow_angle(const Series& shape, std::optional<double>& angle) {
  const Ellipsoid ellipsoid{Moments(shape)};
  if (!ellipsoid.has_direction()) return;
  const double now = degrees_per_radian * std::atan2(ellipsoid.axes(1, 0), ellipsoid.axes(0, 0));
  angle = angle.value_or(0) + std::remainder(now - angle.value_or(0), 180);
}

}  // namespace

std::string particle_table(const SavedRun& run, const Selection& selection) {
  const std::vector<std::size_t> members = run.members(selection);
  const std::vector<std::size_t> frames = run.rows(selection).frames;
  std::string csv = fmt::format("time,number,angle,{},population\n", columns);
  std::vector<std::optional<double>> angles(members.size());
  const std::size_t batch = 1 + 64 / members.size();  // frames that are measured side by side
  for (std::size_t first = 0; first <= frames.back(); first += batch) {
    std::vector<std::vector<Snapshot>> snapshots;
    for (std::size_t frame = first; frame < std::min(first + batch, frames.back() + 1); ++frame)
      snapshots.push_back(run.snapshots(frame));
    const auto rows = parallel_map(snapshots.size() * members.size(), [&](std::size_t k) {
      const std::size_t i = members[k % members.size()];
      if (first + k / members.size() < frames.front()) return std::vector<double>();
      return measures_of(run.particles()[i], run.problem.viscosity,
                         snapshots[k / members.size()][i]);
    });
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::size_t number = k % members.size();
      follow_angle(snapshots[k / members.size()][members[number]].surface(), angles[number]);
      if (rows[k].empty()) continue;
      csv += fmt::format("{:.12g},{},{:.12g},{:.12g},{}\n", run.times()[first + k / members.size()],
                         number + 1, angles[number].value_or(0), fmt::join(rows[k], ","),
                         run.particles()[members[number]].population);
    }
  }
  return csv;
}

}  // namespace mlarm::space
