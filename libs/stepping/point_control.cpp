#include "stepping/point_control.hpp"

#include <array>

#include "geometry/fourier.hpp"
#include "geometry/open_curve.hpp"
#include "support/notice.hpp"
#include "support/profile.hpp"

namespace mlarm {
namespace {

/// Sizes for which the Fourier transform is fast.
constexpr std::array<Index, 21> point_ladder{16,  20,  24,  28,  32,  40,  48,  64,  80,  96,  128,
                                             160, 192, 256, 320, 384, 512, 640, 768, 896, 1024};

/// The first of the highest quarter of a membrane's harmonics.
Index tail_start(Index points) { return series_terms(points) / 2 * 3 / 4 + 1; }

}  // namespace

double shape_tail(const Series& angle, Index points) {
  double squares = 0;
  for (Index term = 2 * tail_start(points) - 1; term < angle.size(); ++term)
    squares += angle[term] * angle[term] / double(harmonic_of(term) * harmonic_of(term));
  return std::sqrt(squares) / (2 * pi);
}

void filter_short_waves(Series& angle, const Accuracy& accuracy) {
  const Index points = angle.size() + 1;
  constexpr double most_spacings = 0.02;
  const double limit = std::max(most_spacings / double(points), 5 * accuracy.shape_tail);
  const double tail = shape_tail(angle, points);
  if (tail > limit) angle.tail(points - 2 * tail_start(points)) *= limit / tail;
}

Index points_for_shape(const Series& angle, const Accuracy& accuracy) {
  for (const Index points : point_ladder) {
    if (points >= accuracy.most_points || shape_tail(angle, points) <= accuracy.shape_tail)
      return points;
  }
  return accuracy.most_points;
}

PointDemand::PointDemand(const CoupledStep::Setting& setting, std::size_t vesicle,
                         const CoupledStep::Outcome& outcome, double pace)
    : accuracy_(setting.accuracy),
      outcome_(outcome),
      perimeter_(outcome.perimeter),
      viscosity_(setting.suspension.viscosity),
      flow_spectrum_(to_spectrum(outcome.background)) {
  const Material& material = setting.suspension.materials[vesicle];
  const Relaxation relaxation =
      setting.suspension.mechanics_of(vesicle).relaxation(material, viscosity_);
  const double relaxing = relaxation.slowest;
  flow_scale_ = perimeter_ * std::max({pace, outcome.flow_gradient, 1e-100});
  // What the points miss of a shape is the seed of its wrinkles. In a flow that is strong against
  // bending, they may begin as soon as it turns.
  const double strength =
      accuracy_.crowd || relaxation.bending == 0 ? 0 : outcome.flow_gradient / relaxing / 15;
  constexpr double most_caution = 30;
  caution_ = std::clamp(std::max(outcome.instability(), strength), 1.0, most_caution);
  // It is also a force that nothing balances. In a stiff shape that would drive a lasting flow.
  const double stiffness = relaxing * perimeter_ / (3 * flow_scale_);
  constexpr double rounding = 1e-12;
  caution_ = std::max(caution_, std::min(stiffness, accuracy_.shape_tail / rounding));
  is_slow_ = stiffness > 1;
  flow_scale_ /= outcome.magnification();
}

double PointDemand::shape_load(Index points) const {
  // The errors of quadrature fall quickly with the spacing, as the tails do.
  const double tightness = perimeter_ / double(points) *
                           std::max(accuracy_.neck / outcome_.neck, 1 / outcome_.widest_spacing);
  return std::max(shape_tail(outcome_.angle, points) / accuracy_.shape_tail,
                  std::pow(tightness, 4));
}

double PointDemand::flow_load(Index points) const {
  const Index size = flow_spectrum_.size();
  const Index first = std::min(tail_start(points), size / 2);
  const double flow_tail = flow_spectrum_.segment(first, size + 1 - 2 * first).matrix().norm();
  const double axial_tail =
      outcome_.response.axial_force.tail(size - 2 * first).norm() / (4 * viscosity_);
  const double nearest = std::min(outcome_.gaps.to_membranes, outcome_.gaps.to_walls);
  // A film between rigid surfaces is as long as the mean of its thickness and their size.
  const double needed =
      has_rigid_film()
          ? 1.5 * std::sqrt(perimeter_ / outcome_.rigid_gap)
          : accuracy_.film * perimeter_ / std::max(nearest, accuracy_.contact_gap * perimeter_);
  const double tightness = needed / double(points);
  return std::max({flow_tail / flow_scale_ / accuracy_.flow_tail,
                   axial_tail / flow_scale_ / accuracy_.axial_tail, std::pow(tightness, 4)});
}

bool PointDemand::has_rigid_film() const {
  return outcome_.rigid_gap < 2 * std::min(outcome_.gaps.to_membranes, outcome_.gaps.to_walls);
}

double PointDemand::load(Index points) const {
  // The flow in ever thinner films would have no end, but that of a force has the force's range.
  // A slow flow has the time to feel more of a film's detail.
  const bool may_refine = has_rigid_film() || points < (is_slow_ ? 4 : 1) * accuracy_.film_points ||
                          double(points) < 3 * perimeter_ / outcome_.widest_spacing;
  return std::max({shape_load(points), may_refine ? flow_load(points) : 0,
                   caution_ * shape_tail(outcome_.angle, points) / accuracy_.shape_tail});
}

Index PointDemand::next_points(std::int64_t& idle_steps) const {
  constexpr std::int64_t patience = 3;
  const Index points = flow_spectrum_.size();
  const auto* rung = std::ranges::lower_bound(point_ladder, points);
  // Other points give a slightly other outline, on which a body in contact would rock.
  constexpr double unfelt = 1e-12;
  const bool idle = rung != point_ladder.begin() && load(rung[-1]) < accuracy_.ease &&
                    !(outcome_.touches && shape_tail(outcome_.angle, rung[-1]) > unfelt);
  idle_steps = idle ? idle_steps + 1 : 0;
  if (idle_steps >= patience) {
    idle_steps = 0;
    return rung[-1];
  }
  return points < accuracy_.most_points && load(points) > 1 ? rung[1] : points;
}

void set_points(Track& track, Index points) {
  if (points == track.points()) return;
  for (Eigen::MatrixXd* series : {&track.angle, &track.axial_force})
    series->conservativeResizeLike(Eigen::MatrixXd::Zero(series_terms(points), series->cols()));
  Eigen::MatrixXcd background(points, track.background.cols());
  for (Index j = 0; j < background.cols(); ++j)
    background.col(j) = resample(track.background.col(j).array(), points);
  track.background = std::move(background);
}

WallLevels::WallLevels(const Suspension& suspension, FlowConfig flow, const Accuracy& accuracy)
    : suspension_(suspension), flow_(std::move(flow)), accuracy_(accuracy) {
  if (flow_.wall_points > 0) return;
  double longest = 0;
  for (const WallShape& wall : flow_.walls)
    longest = std::max(longest, length_of(wall.curve, wall.advance));
  while (longest > 0 && longest / spacing_at(top_level_) < most_wall_points) ++top_level_;
}

double WallLevels::spacing_at(std::int64_t level) const {
  return suspension_.finest_spacing(accuracy_.wall_points) * std::pow(2.0, -double(level) / 2);
}

const Suspension& WallLevels::at(std::int64_t level) const {
  if (level == 0) return suspension_;
  const std::scoped_lock lock(mutex_);
  if (!levels_.contains(level)) {
    const InPhase phase(Phase::walls);
    const NoticeScope quiet({});  // if the limit on a wall's points matters, the run warns of it
    Suspension finer{suspension_.viscosity, suspension_.flow, suspension_.materials, {}, {}};
    set_boundaries(flow_, spacing_at(level), accuracy_.walls, accuracy_.wall_fineness, finer);
    finer.particles = suspension_.particles;
    finer.forces = suspension_.forces;
    finer.roughness = suspension_.roughness;
    levels_.emplace(level, std::move(finer));
  }
  return levels_.at(level);
}

double WallLevels::choose(const CoupledStep& step, History& history) const {
  constexpr std::int64_t patience = 10;
  if (flow_.walls.empty()) return 0;
  // A wall must resolve the flow of each membrane, whose details fade with its distance.
  double needed = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < step.outcomes.size(); ++i) {
    const double own = step.outcomes[i].perimeter / double(history.tracks[i].points());
    const double by_distance = 1.5 * step.outcomes[i].gaps.to_walls / accuracy_.zone;
    needed = std::min(needed, std::max(accuracy_.wall_spacings * own, by_distance));
  }
  double widest = 0;
  for (const Curve& wall : at(history.wall_level).domain().curves())
    widest = std::max(widest, magnitude(wall[1] - wall[0]));
  std::int64_t level = 0;
  while (level < top_level_ && spacing_at(level) > needed) ++level;
  history.idle_wall_steps = level < history.wall_level ? history.idle_wall_steps + 1 : 0;
  if (level > history.wall_level) history.wall_level = level;
  if (history.idle_wall_steps >= patience) {
    history.idle_wall_steps = 0;
    --history.wall_level;
  }
  return widest / needed;
}

}  // namespace mlarm
