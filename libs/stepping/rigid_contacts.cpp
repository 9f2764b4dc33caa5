#include "stepping/rigid_contacts.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "support/error.hpp"

namespace mlarm {

double RigidContacts::overlap(const RigidGap& a, const RigidGap& b) const {
  const auto load_of = [&](const RigidGap& gap, std::size_t body) {
    const Curve& shape = (*shapes_)[body];
    const auto at = [&](Complex place) {
      const double arm = cross(place - shape.mean(), gap.away) / (perimeter(shape) / (2 * pi));
      return Eigen::Vector3d{gap.away.real(), gap.away.imag(), arm};
    };
    Eigen::Vector3d load = Eigen::Vector3d::Zero();
    if (gap.body == body) load += at(gap.place);
    if (gap.other == body) load -= at(gap.other_place());
    return load;
  };
  const auto on = [&](std::size_t body) {
    return b.body == body || b.other == body ? load_of(a, body).dot(load_of(b, body)) : 0;
  };
  return on(a.body) + (a.other && a.other != a.body ? on(*a.other) : 0);
}

std::optional<Eigen::VectorXd> RigidContacts::try_to_close(std::size_t candidate) {
  constexpr double least_new = 1e-6;  // the squared share of its load that no others can make up
  const RigidGap& gap = candidates_[candidate].gap;
  const Index count = std::ssize(closed_);
  const auto lower = factor_.topLeftCorner(count, count).triangularView<Eigen::Lower>();
  Eigen::VectorXd row = Eigen::VectorXd::NullaryExpr(
      count, [&](Index k) { return overlap(gap, candidates_[closed_[k]].gap); });
  if (count > 0) lower.solveInPlace(row);
  const double left = overlap(gap, gap) - row.squaredNorm();
  if (left < least_new) return count > 0 ? Eigen::VectorXd(lower.transpose().solve(row)) : row;
  if (factor_.rows() == count) factor_.conservativeResize(2 * count + 4, 2 * count + 4);
  factor_.row(count).head(count) = row;
  factor_(count, count) = std::sqrt(left);
  closed_.push_back(candidate);
  strengths.conservativeResize(count + 1);
  strengths[count] = 0;
  return {};
}

void RigidContacts::open_pulling() {
  const std::vector<std::size_t> before = std::exchange(closed_, {});
  const Eigen::VectorXd known = std::exchange(strengths, {});
  for (Index k = 0; k < known.size(); ++k) {
    if (known[k] >= 0 && !try_to_close(before[k])) strengths.tail<1>()[0] = known[k];
  }
}

bool RigidContacts::close(std::size_t candidate) {
  constexpr double least_share = 1e-3;
  const std::optional<Eigen::VectorXd> shares = try_to_close(candidate);
  if (!shares) return true;
  if (shares->size() == 0 || shares->maxCoeff() < least_share) return false;
  // Its force takes over from the others, until one of them has none left.
  Index relieved = 0;
  const double taken = (shares->array() >= least_share)
                           .select(strengths.array() / shares->array(), HUGE_VAL)
                           .minCoeff(&relieved);
  strengths = (strengths - taken * *shares).cwiseMax(0);
  strengths[relieved] = -1;
  open_pulling();
  if (!try_to_close(candidate)) strengths.tail<1>()[0] = taken;
  return true;
}

void RigidContacts::assign(const std::vector<Curve>& shapes, std::vector<Candidate> candidates) {
  shapes_ = &shapes;
  candidates_ = std::move(candidates);
  std::ranges::stable_sort(candidates_, {}, [](const Candidate& each) { return each.gap.width; });
  closed_.clear();
  strengths.resize(0);
  revisions_ = 0;
  for (std::size_t k = 0; k < candidates_.size(); ++k) {
    if (candidates_[k].closed) try_to_close(k);
  }
}

std::vector<RigidGap> RigidContacts::closed() const {
  std::vector<RigidGap> gaps;
  gaps.reserve(closed_.size());
  for (const std::size_t k : closed_) gaps.push_back(candidates_[k].gap);
  return gaps;
}

Eigen::VectorXd RigidContacts::least_speeds() const {
  return Eigen::VectorXd::NullaryExpr(strengths.size(),
                                      [&](Index k) { return candidates_[closed_[k]].least_speed; });
}

double RigidContacts::speed_of(const RigidGap& gap, const std::vector<Curve>& shapes,
                               const Motions& motions) {
  const auto speed_at = [&](std::size_t body, Complex place) {
    const Block::Response motion = motions(body);
    return dot(gap.away,
               motion.drift + Complex{0, motion.turning[0]} * (place - shapes[body].mean()));
  };
  return speed_at(gap.body, gap.place) - (gap.other ? speed_at(*gap.other, gap.other_place()) : 0);
}

Eigen::VectorXd RigidContacts::speeds(const Motions& motions) const {
  return Eigen::VectorXd::NullaryExpr(strengths.size(), [&](Index k) {
    return speed_of(candidates_[closed_[k]].gap, *shapes_, motions);
  });
}

bool RigidContacts::revise(const Motions& motions, double slack) {
  constexpr int bold_revisions = 4;  // many changes at once are quick, but may go round in a circle
  constexpr int most_revisions = 20;
  std::vector<std::pair<double, std::size_t>> closing;
  for (std::size_t k = 0; k < candidates_.size(); ++k) {
    if (std::ranges::count(closed_, k) > 0) continue;
    const double excess =
        speed_of(candidates_[k].gap, *shapes_, motions) - candidates_[k].least_speed;
    if (excess < -slack) closing.emplace_back(excess, k);
  }
  std::ranges::sort(closing);
  const bool is_bold = ++revisions_ <= bold_revisions;
  bool changed = (strengths.array() < 0).any();
  if (changed && !is_bold) {
    const double least = strengths.minCoeff();
    strengths = (strengths.array() == least).select(strengths, strengths.cwiseMax(0));
  }
  if (changed) open_pulling();
  for (const auto& [excess, k] : closing) {
    if (is_bold || !changed) changed = close(k) || changed;
  }
  if (changed && revisions_ > most_revisions)
    throw StepFailure("the contacts of rigid surfaces do not settle");
  return changed;
}

}  // namespace mlarm
