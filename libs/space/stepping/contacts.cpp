#include "space/stepping/contacts.hpp"

#include "support/profile.hpp"

namespace mlarm::space {

std::vector<Film> films_between(const std::vector<const Body*>& bodies,
                                const std::vector<Series>& shapes) {
  if (bodies.size() < 2) return {};
  const InPhase phase(Phase::contact);
  std::vector<Projector> surfaces;
  for (std::size_t i = 0; i < bodies.size(); ++i)
    surfaces.emplace_back(bodies[i]->radius * shapes[i]);
  std::vector<Film> films;
  for (const std::vector<Film>& own : parallel_map(bodies.size(), [&](std::size_t i) {
         std::vector<Film> found;
         for (std::size_t j = 0; j < bodies.size(); ++j) {
           // The smaller one's samples are the finer.
           if (std::pair(bodies[i]->radius, i) >= std::pair(bodies[j]->radius, j)) continue;
           for (const Approach& each : approaches(surfaces[i], surfaces[j], bodies[i]->radius / 2))
             found.push_back({i, j, each});
         }
         return found;
       })) {
    films.insert(films.end(), own.begin(), own.end());
  }
  return films;
}

Contact::Contact(const Film& film, const Equations& first, const Equations& second, double gap,
                 double rate)
    : particles{film.first, film.second},
      equations_{&first, &second},
      depth_at_rest_(gap - film.gap()) {
  // At half the gap it holds five times the drag that the flow puts on the larger particle.
  stiffness_ = 400 * rate * std::pow(second.body().radius / gap, 2);
  const Foot& foot = film.approach.on_second;
  for (std::size_t k = 0; k < 2; ++k) {
    const Body& body = equations_[k]->body();
    const StepPoint& point = equations_[k]->point();
    directions_[k] = (k == 0 ? body.radius : -body.radius) *
                     harmonics_at(body.degree, k == 0 ? film.approach.on_first : foot.label) *
                     foot.normal.transpose();
    depth_at_rest_ -= directions_[k].cwiseProduct(point.past - point.predicted).sum();
  }
}

double Contact::opening(const std::array<const Eigen::VectorXd*, 2>& unknowns) const {
  double sum = 0;
  for (std::size_t k = 0; k < 2; ++k)
    sum += directions_[k].cwiseProduct(equations_[k]->label_velocity(*unknowns[k])).sum();
  return equations_[0]->point().of_rate * sum;
}

void Contact::push(double force, const std::array<Equations::Rows*, 2>& rows) const {
  for (std::size_t k = 0; k < 2 && pushes(); ++k)
    equations_[k]->add_load(force / std::pow(equations_[k]->body().radius, 3) * directions_[k],
                            *rows[k]);
}

void Contact::add_force(const std::array<const Eigen::VectorXd*, 2>& unknowns,
                        const std::array<Equations::Rows*, 2>& rows) {
  depth_ = depth_at_rest_ - opening(unknowns);
  push(stiffness_ * depth_ * depth_, rows);
}

void Contact::add_change(const std::array<const Eigen::VectorXd*, 2>& changes,
                         const std::array<Equations::Rows*, 2>& rows) const {
  push(-2 * stiffness_ * depth_ * opening(changes), rows);
}

}  // namespace mlarm::space
