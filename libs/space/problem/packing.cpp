#include "space/problem/packing.hpp"

#include "space/problem/films.hpp"
#include "space/problem/soft_piece.hpp"
#include "space/surface/rotation.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"
#include "support/random.hpp"

namespace mlarm::space {
namespace {

// Gaps, in radii.
constexpr double pushing_gap = 0.08;
constexpr double growing_gap = 0.025;
constexpr double final_gap = 0.04;

/// A particle while it is placed. Its series are in units of its present radius, about its center.
struct Piece {
  Series placed(double scale) const {
    Series result = (placement->way == Placement::kept ? 1 : scale) * radius * shape;
    add_constant(result, center);
    return result;
  }

  const Placement* placement;
  double radius;
  Vector center;
  Series shape;
  double x = 0;  ///< of its centroid, if it is squeezed
  Series velocity = {}, force = {};
  std::optional<SoftPiece> soft = {};
};

Eigen::AlignedBox3d bounds_of(const Domain& domain, const std::optional<Eigen::AlignedBox3d>& box) {
  Eigen::AlignedBox3d bounds = box.value_or(Eigen::AlignedBox3d(-domain.size / 2, domain.size / 2));
  if (domain.is_periodic()) bounds.clamp({-domain.size / 2, domain.size / 2});
  if (domain.kind == Domain::wall) bounds.min().y() = std::max(0.0, bounds.min().y());
  return bounds;
}

double distance_within(const Eigen::AlignedBox3d& box, const Vector& point) {
  return std::min((point - box.min()).minCoeff(), (box.max() - point).minCoeff());
}

/// The masses of a series' terms. Short waves are stiff, and would otherwise limit the steps.
Eigen::VectorXd masses_of(const Piece& piece) {
  Eigen::VectorXd masses = Eigen::VectorXd::Ones(piece.shape.rows());
  for (Index l = 1; piece.soft && l * l < masses.size(); ++l)
    masses.segment(l * l, 2 * l + 1)
        .setConstant(1 + 0.5 * double(l * l) * (1 + double(l * l) / 200));
  return masses;
}

/// The rigid motion that is nearest to a field on a shape.
Series rigid_part(const Series& field, const Series& shape) {
  const Tensor second = shape.transpose() * shape;
  const Tensor moved = shape.transpose() * field;
  const Vector spin =
      (second.trace() * Tensor::Identity() - second).inverse() *
      Vector(moved(1, 2) - moved(2, 1), moved(2, 0) - moved(0, 2), moved(0, 1) - moved(1, 0));
  Series result = -shape.rowwise().cross(spin);
  result.row(0) = field.row(0);
  return result;
}

class Packer {
 public:
  Packer(const Problem& problem, const std::vector<Placement>& placements) : problem_(problem) {
    for (std::size_t i = 0; i < placements.size(); ++i) {
      const Series& shape = problem.particles[i].shape;
      const double radius = std::cbrt(volume_of(shape) * 3 / (4 * pi));
      pieces_.push_back({&placements[i], radius, mean_of(shape), centred(shape) / radius});
      if (placements[i].way == Placement::squeezed) pieces_[i].x = Moments(shape).centroid.x();
    }
  }

  /// Puts spheres round the pieces apart, and makes those smaller whenever one finds no place.
  void scatter();

  /// Lets the soft particles deform from now on.
  void soften();

  /// Returns whether it has come to its end without a jam.
  bool grow(int patience);

  double scale() const { return scale_; }
  Series shape(std::size_t i) const { return pieces_[i].placed(scale_); }

 private:
  double room_at(std::size_t i, const std::vector<std::size_t>& others,
                 const std::vector<std::optional<Projector>>& surfaces) const;
  double find_forces();
  double push_into_box(Piece& piece) const;
  void finish_force(Piece& piece) const;
  void move(Piece& piece, double step) const;

  const Problem& problem_;
  std::vector<Piece> pieces_;
  double scale_ = 1;
};

/// The greatest scale at which a piece's sphere meets nothing.
double Packer::room_at(std::size_t i, const std::vector<std::size_t>& others,
                       const std::vector<std::optional<Projector>>& surfaces) const {
  const Piece& piece = pieces_[i];
  const auto reach = [&](std::size_t k) {
    return pieces_[k].radius * (surfaces[k]->reach() + pushing_gap);
  };
  const Lattice lattice = problem_.domain.lattice();
  const Tensor to_periods = lattice.basis.inverse();
  double room = problem_.domain.distance(piece.center) / reach(i);
  if (piece.placement->box)
    room = std::min(room, distance_within(*piece.placement->box, piece.center) / reach(i));
  for (Index a = 0; a < lattice.periods; ++a)
    room = std::min(room, lattice.basis.col(a).norm() / (2 * reach(i)));
  for (const std::size_t k : others) {
    Vector periods = (to_periods * (piece.center - pieces_[k].center)).array().round();
    periods.tail(3 - lattice.periods).setZero();
    const Vector arm = piece.center - pieces_[k].center - lattice.basis * periods;
    if (pieces_[k].placement->way != Placement::kept) {
      room = std::min(room, arm.norm() / (reach(i) + reach(k)));
    } else if (arm.norm() < reach(i) + reach(k)) {
      room = std::min(
          room, pieces_[k].radius * surfaces[k]->foot(arm / pieces_[k].radius).distance / reach(i));
    }
  }
  return room;
}

void Packer::scatter() {
  constexpr int tries = 200;
  constexpr double least_scale = 1e-2;
  const auto surfaces = parallel_map(
      pieces_.size(), [&](std::size_t i) { return std::optional(Projector(pieces_[i].shape)); });
  std::vector<std::size_t> placed;
  for (const Placement::Way way : {Placement::kept, Placement::squeezed}) {
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      if (pieces_[i].placement->way != way) continue;
      if (way == Placement::squeezed) scale_ = std::min(scale_, room_at(i, placed, surfaces));
      placed.push_back(i);
    }
  }
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    Piece& piece = pieces_[i];
    if (piece.placement->way != Placement::filled) continue;
    Random random(piece.placement->seed, i);
    const Eigen::AlignedBox3d bounds = bounds_of(problem_.domain, piece.placement->box);
    for (int tried = 1; scale_ > least_scale; ++tried) {
      for (Index a = 0; a < 3; ++a)
        piece.center[a] = random.uniform(bounds.min()[a], bounds.max()[a]);
      if (room_at(i, placed, surfaces) >= scale_) break;
      if (tried % tries == 0) scale_ *= 0.95;
    }
    Eigen::Quaterniond turn;
    for (double& each : turn.coeffs()) each = random.normal();
    if (!piece.placement->keeps_axis) piece.shape *= turn.normalized().toRotationMatrix();
    placed.push_back(i);
  }
  if (scale_ <= least_scale) scale_ = 0;
}

void Packer::soften() {
  constexpr Index degree = 9;
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    Piece& piece = pieces_[i];
    if (piece.placement->way == Placement::kept || problem_.particles[i].kind == Kind::rigid)
      continue;
    const Index wanted = piece.placement->way == Placement::squeezed ? degree + 2 : degree;
    piece.shape = with_degree(piece.shape, std::max(wanted, degree_of(piece.shape)));
    piece.soft.emplace(problem_.particles[i], piece.shape);
  }
}

/// Returns its least gap.
double Packer::push_into_box(Piece& piece) const {
  const Eigen::AlignedBox3d& box = *piece.placement->box;
  const Samples samples(piece.shape, Grid::fine(std::max<Index>(7, degree_of(piece.shape))));
  const double radius = scale_ * piece.radius;
  Points pushes(samples.position.rows(), 3);
  double least = pushing_gap;
  for (Index k = 0; k < pushes.rows(); ++k) {
    const Vector point = piece.center + radius * samples.position.row(k).transpose();
    least = std::min(least, distance_within(box, point) / radius);
    pushes.row(k) = samples.area_normal.row(k).norm() *
                    ((pushing_gap - (point - box.min()).array() / radius).max(0) -
                     (pushing_gap - (box.max() - point).array() / radius).max(0));
  }
  piece.force += samples.grid->project(pushes).topRows(piece.force.rows());
  return least;
}

void Packer::finish_force(Piece& piece) const {
  constexpr double shear_modulus = 0.001;  // so that the gaps hardly close under its pressure
  if (piece.placement->way == Placement::kept) return void(piece.force.setZero());
  if (!piece.soft) return void(piece.force = rigid_part(piece.force, piece.shape));
  piece.force += shear_modulus * piece.soft->force(piece.shape);
  if (piece.placement->way == Placement::squeezed && piece.soft->keeps_area()) {
    // A disc that faces the flow is bent as the flow will bend it.
    const Grid& grid = Grid::plain(degree_of(piece.shape));
    const Eigen::VectorXd lag = grid.values(piece.shape).rightCols<2>().rowwise().squaredNorm();
    piece.force.col(0) -=
        std::copysign(2 * shear_modulus, problem_.flow.rate.typical()) * grid.project(lag);
  }
  if (piece.placement->way == Placement::squeezed) piece.force(0, 0) = 0;
  piece.soft->constrain(piece.shape, piece.force, masses_of(piece));
}

/// Returns the least gap.
double Packer::find_forces() {
  FilmRule rule{{}, 0, pushing_gap, true};
  std::vector<Series> shapes;
  for (const Piece& piece : pieces_) {
    rule.members.push_back({piece.radius * (piece.placement->way == Placement::kept ? 1 : scale_)});
    shapes.push_back(piece.placed(scale_));
  }
  const Films films = find_films(shapes, problem_.domain, rule, true);
  std::vector<std::vector<std::pair<Label, Vector>>> pushes(pieces_.size());
  std::vector<double> gaps(pieces_.size() + 1, pushing_gap);
  for (const Film& film : films.places) {
    const std::size_t other = film.second == Film::wall ? film.first : film.second;
    if (pieces_[film.first].placement->way == Placement::kept &&
        pieces_[other].placement->way == Placement::kept)
      continue;
    const double length = rule.cushion_of(film.first, film.second) / pushing_gap;
    const Vector push = film.area * std::max(0.0, pushing_gap - film.gap / length) * film.normal;
    gaps.back() = std::min(gaps.back(), film.gap / length);
    if (push.isZero(0)) continue;
    pushes[film.first].emplace_back(film.on_first, push);
    if (film.second != Film::wall) pushes[film.second].emplace_back(film.on_second, -push);
  }
  parallel_for(pieces_.size(), [&](std::size_t i) {
    Piece& piece = pieces_[i];
    piece.force.setZero(piece.shape.rows(), 3);
    for (const auto& [label, push] : pushes[i])
      piece.force += harmonics_at(degree_of(piece.shape), label) * push.transpose();
    piece.force /= std::pow(rule.members[i].radius, 2);
    if (piece.placement->box) gaps[i] = push_into_box(piece);
    finish_force(piece);
  });
  return std::ranges::min(gaps);
}

void Packer::move(Piece& piece, double step) const {
  constexpr double longest_move = 0.03;  // no surface may jump through another
  const double length = step * piece.velocity.norm() / one_in_series;
  if (length == 0) return;
  if (length > longest_move) piece.velocity *= longest_move / length;
  piece.center += step * scale_ * piece.radius * mean_of(piece.velocity);
  const Series moved = centred(piece.shape + step * piece.velocity);
  piece.shape =
      piece.soft ? moved : piece.shape * nearest_rotation(piece.shape.transpose() * moved);
  if (piece.placement->way == Placement::squeezed)
    piece.center.x() = piece.x - scale_ * piece.radius * Moments(piece.shape).centroid.x();
}

/// The pieces relax by FIRE (Bitzek and others 2006): they roll downhill, are steered toward the
/// force, and stop whenever they would climb.
bool Packer::grow(int patience) {
  constexpr double growth = 0.004;
  constexpr double longest_step = 2;
  constexpr double steering = 0.05;
  double step = longest_step / 4;
  Progress progress("placing the particles");
  for (Piece& piece : pieces_) piece.velocity.setZero(piece.shape.rows(), 3);
  for (int waited = 0; waited < patience; ++waited) {
    const double gap = find_forces();
    if (scale_ == 1 && gap > final_gap) return true;
    Eigen::Array3d sums = Eigen::Array3d::Zero();  // the power, and the squares of both vectors
    for (Piece& piece : pieces_) {
      const Eigen::VectorXd masses = masses_of(piece);
      piece.force = masses.cwiseInverse().asDiagonal() * piece.force;
      const auto product = [&](const Series& a, const Series& b) {
        return a.cwiseProduct(b).rowwise().sum().dot(masses);
      };
      sums += std::pow(piece.radius / pieces_[0].radius, 3) *
              Eigen::Array3d(product(piece.force, piece.velocity),
                             product(piece.velocity, piece.velocity),
                             product(piece.force, piece.force));
    }
    const bool climbs = sums[0] < 0;
    step = climbs ? step / 2 : std::min(1.1 * step, longest_step);
    const double toward = sums[2] > 0 ? steering * std::sqrt(sums[1] / sums[2]) : 0;
    parallel_for(pieces_.size(), [&](std::size_t i) {
      Piece& piece = pieces_[i];
      piece.velocity = (climbs ? 0 : 1) * ((1 - steering) * piece.velocity + toward * piece.force) +
                       step * piece.force;
      move(piece, step);
    });
    if (scale_ < 1 && gap > growing_gap) {
      scale_ = std::min(1.0, scale_ * (1 + growth));
      waited = 0;
    }
    progress.update(scale_);
  }
  return false;
}

}  // namespace

bool is_too_wide(const Series& shape, const Domain& domain) {
  if (!domain.is_channel()) return false;
  const Projector surface(centred(shape));
  const Points& points = surface.samples().position;
  // A film as thin as this would need the highest degrees from the start.
  const double least = 0.02 * std::cbrt(volume_of(shape) * 3 / (4 * pi));
  const Eigen::RowVector3d middle = (points.colwise().minCoeff() + points.colwise().maxCoeff()) / 2;
  return std::ranges::any_of(
      points.rowwise(), [&](const auto& point) { return domain.distance(point - middle) < least; });
}

double room_in(const Domain& domain, const std::optional<Eigen::AlignedBox3d>& box) {
  if (!box) return domain.volume();
  const Eigen::AlignedBox3d bounds = bounds_of(domain, box);
  if (bounds.isEmpty()) return 0;
  if (domain.kind != Domain::tube) return bounds.volume();
  constexpr Index strips = 4000;
  double sum = 0;
  for (Index k = 0; k < strips; ++k) {
    const double y = std::lerp(bounds.min().y(), bounds.max().y(), (double(k) + 0.5) / strips);
    const double half = std::sqrt(std::max(0.0, std::pow(domain.size.y() / 2, 2) - y * y));
    sum += std::max(0.0, std::min(half, bounds.max().z()) - std::max(-half, bounds.min().z()));
  }
  return bounds.sizes().head<2>().prod() * sum / strips;
}

double pack(Problem& problem, const std::vector<Placement>& placements) {
  Packer packer(problem, placements);
  packer.scatter();
  if (packer.scale() == 0) return 0;
  const bool squeezes = std::ranges::count(placements, Placement::squeezed, &Placement::way) > 0;
  // Rigid pieces that stand still for so many rounds have jammed. Soft ones creep on for longer.
  if (squeezes || !packer.grow(60)) {
    packer.soften();
    if (!packer.grow(400)) return std::min(0.99, std::pow(packer.scale(), 3));
  }
  parallel_for(placements.size(), [&](std::size_t i) {
    if (placements[i].way == Placement::kept) return;
    Series& shape = problem.particles[i].shape;
    const double volume = volume_of(shape);
    shape = packer.shape(i);
    restore_volume(shape, volume);
  });
  return 1;
}

}  // namespace mlarm::space
