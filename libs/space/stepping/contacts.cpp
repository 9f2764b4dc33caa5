#include "space/stepping/contacts.hpp"

#include "space/algebra/threads.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

/// The stress with which a deformed particle may push, over the fluid's viscosity.
double elastic_rate(const Body& body) {
  const Material& m = body.law.material;
  return 0.1 * (m.shear_modulus + m.surface_tension + 6 * m.bending_rigidity);
}

}  // namespace

/// `moves(i)` is the displacement of a particle.
template <typename Moves>
Eigen::ArrayXd Contacts::openings(const Moves& moves) const {
  const auto shares = parallel_map(sides_.size(), [&](std::size_t i) -> Eigen::VectorXd {
    return sides_[i]
        .harmonics.lazyProduct(Eigen::MatrixX3d(moves(i)))
        .cwiseProduct(sides_[i].directions)
        .rowwise()
        .sum();
  });
  Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(stiffnesses_.size());
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    for (Index k = 0; k < shares[i].size(); ++k) sum[sides_[i].films[k]] += shares[i][k];
  }
  return sum;
}

Contacts::Contacts(const std::vector<Film>& films, const FilmRule& rule,
                   const std::vector<std::unique_ptr<Equations>>& equations, double rate)
    : depths_at_rest_(films.size()), stiffnesses_(films.size()), onsets_(films.size()) {
  if (films.empty()) return;
  const InPhase phase(Phase::contact);
  sides_.resize(equations.size());
  std::vector<std::vector<std::pair<Label, Vector>>> places(equations.size());
  for (Index k = 0; const Film& film : films) {
    const bool is_wall = film.second == Film::wall;
    const Body& first = equations[film.first]->body();
    const Body& second = is_wall ? first : equations[film.second]->body();
    const double cushion = rule.cushion_of(film.first, film.second);
    const double gap = film.area > 0 ? cushion : rule.contact_gap_of(film.first, film.second);
    const double elastic = std::max(elastic_rate(first), elastic_rate(second));
    // At half its gap, a cushion holds 25 times the flow's stress, and a narrowest place five times
    // the drag on the larger particle.
    const double force = film.area > 0
                             ? 25 * std::max(rate, 0.01 * elastic) * film.area
                             : 100 * std::max(rate, elastic) * second.radius * second.radius;
    onsets_[k] = gap / 5;
    stiffnesses_[k] = force * (gap / 2 + onsets_[k]) / (gap * gap / 4);
    depths_at_rest_[k] = gap - film.gap;
    are_doubtful_.push_back(cushion == 0 || rule.is_hard(film.first, film.second));
    sides_[film.first].films.push_back(k);
    places[film.first].emplace_back(film.on_first, first.radius * film.normal);
    if (!is_wall) {
      sides_[film.second].films.push_back(k);
      places[film.second].emplace_back(film.on_second, -second.radius * film.normal);
    }
    ++k;
  }
  parallel_for(sides_.size(), [&](std::size_t i) {
    Side& side = sides_[i];
    side.equations = equations[i].get();
    const Index degree = side.equations->body().degree;
    side.harmonics.resize(std::ssize(places[i]), count_of(degree));
    side.directions.resize(std::ssize(places[i]), 3);
    for (Index k = 0; k < side.harmonics.rows(); ++k) {
      side.harmonics.row(k) = harmonics_at(degree, places[i][k].first);
      side.directions.row(k) = places[i][k].second;
    }
  });
  depths_at_rest_ -= openings([&](std::size_t i) -> Series {
    return equations[i]->point().past - equations[i]->point().predicted;
  });
}

Eigen::ArrayXd Contacts::step_openings(const std::vector<Eigen::VectorXd>& unknowns) const {
  return sides_[0].equations->point().of_rate *
         openings([&](std::size_t i) { return sides_[i].equations->label_velocity(unknowns[i]); });
}

std::vector<Series> Contacts::spread(const Eigen::ArrayXd& pushes) const {
  return parallel_map(sides_.size(), [&](std::size_t i) -> Series {
    const Side& side = sides_[i];
    Eigen::MatrixX3d force = Eigen::MatrixX3d::Zero(side.harmonics.cols(), 3);
    for (Index k = 0; k < side.harmonics.rows(); ++k) {
      if (const double push = pushes[side.films[k]]; push != 0)
        force.noalias() += side.harmonics.row(k).transpose() * (push * side.directions.row(k));
    }
    return force / std::pow(side.equations->body().radius, 3);
  });
}

std::vector<Series> Contacts::forces(const std::vector<Eigen::VectorXd>& unknowns) {
  if (sides_.empty()) return {};
  const InPhase phase(Phase::contact);
  depths_ = (depths_at_rest_ - step_openings(unknowns)).max(0);
  return spread(stiffnesses_ * depths_.square() / (depths_ + onsets_));
}

std::vector<Series> Contacts::changes(const std::vector<Eigen::VectorXd>& of_unknowns) const {
  if (sides_.empty()) return {};
  const InPhase phase(Phase::contact);
  return spread(-stiffnesses_ * (1 - (onsets_ / (depths_ + onsets_)).square()) *
                step_openings(of_unknowns));
}

std::size_t Contacts::held_apart() const {
  return std::ranges::count_if(sides_, [&](const Side& side) {
    return std::ranges::any_of(side.films,
                               [&](Index k) { return are_doubtful_[k] && depths_[k] > 0; });
  });
}

}  // namespace mlarm::space
