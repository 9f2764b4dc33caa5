#include "space/stokes/interactions.hpp"

namespace mlarm::space {

Interactions::Interactions(const std::vector<ScaledSurface>& surfaces) {
  if (surfaces.size() < 2) return;
  Points all;
  std::vector<Index> firsts{0};
  for (const ScaledSurface& surface : surfaces) {
    const Grid& grid = Grid::plain(degree_of(surface.shape));
    radii_.push_back(surface.radius);
    firsts.push_back(firsts.back() + grid.size());
    all.conservativeResize(firsts.back(), 3);
    all.bottomRows(grid.size()) = surface.radius * grid.values(surface.shape);
  }
  flows_.resize(surfaces.size());
  for_each_particle(surfaces.size(), [&](std::size_t j) {
    const Index after = all.rows() - firsts[j + 1];
    Points others(firsts[j] + after, 3);
    others.topRows(firsts[j]) = all.topRows(firsts[j]);
    others.bottomRows(after) = all.bottomRows(after);
    const ScaledSurface& source = surfaces[j];
    flows_[j].emplace(Projector(centred(source.shape)), source.seen(others), source.quadrature,
                      source.second);
  });
}

template <typename Field>
void Interactions::add(const Field& field_of, std::vector<Points>& values) const {
  std::vector<Points> fields(flows_.size());
  for_each_particle(flows_.size(), [&](std::size_t j) { fields[j] = field_of(j); });
  for (std::size_t j = 0; j < flows_.size(); ++j) {
    Index first = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i == j) continue;
      values[i] += radii_[j] / radii_[i] * fields[j].middleRows(first, values[i].rows());
      first += values[i].rows();
    }
  }
}

void Interactions::add_flows(const std::vector<const Layer*>& layers,
                             std::vector<Points>& flows) const {
  add([&](std::size_t j) { return flows_[j]->velocity(*layers[j]); }, flows);
}

void Interactions::add_potentials(const std::vector<const Layer*>& layers,
                                  std::vector<Points>& values) const {
  add([&](std::size_t j) { return flows_[j]->potential(layers[j]->force); }, values);
}

}  // namespace mlarm::space
