#include "space/problem/films.hpp"

#include <optional>

#include "space/surface/approach.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

/// A step moves the surfaces from where they were predicted, so the search looks this much further.
constexpr double margin = 1.5;

/// What one particle finds.
struct Search {
  void add(std::size_t second, const Obstacle& obstacle, bool leads) {
    const double cushion = rule.cushion_of(first, second);
    const bool has_samples = with_cushions && cushion > 0;
    if (!leads && !has_samples) return;
    const Approaches found = approaches(
        surface, obstacle,
        {has_samples ? margin * cushion : Reach::none,
         leads ? (cushion > 0 ? margin : 2) * rule.contact_gap_of(first, second) : Reach::none,
         !leads        ? 0
         : cushion > 0 ? 3 * cushion
                       : rule.members[first].radius / 2});
    // Between two particles, each brings half of the cushion.
    const double share = second == Film::wall ? 1 : 0.5;
    for (const auto& [label, foot, area] : found.places)
      places.push_back(
          {first, second, label, foot.label, foot.normal, foot.distance, share * area});
    if (leads) gaps.emplace_back(second, found.gap);
  }

  std::size_t first;
  const Projector& surface;
  const FilmRule& rule;
  bool with_cushions;
  std::vector<Film> places = {};
  std::vector<std::pair<std::size_t, double>> gaps = {};
};

Obstacle wall_of(const Domain& domain, Index which) {
  const auto foot = [&domain, which](const Vector& point, auto /*hint*/) {
    return domain.foot(which, point);
  };
  return {foot, foot};
}

}  // namespace

double FilmRule::cushion_of(std::size_t first, std::size_t second) const {
  if (!cushions_all && (second == Film::wall || is_hard(first, second))) return 0;
  const double own = members[first].radius;
  return cushion * (second == Film::wall ? own : 2 / (1 / own + 1 / members[second].radius));
}

double FilmRule::contact_gap_of(std::size_t first, std::size_t second) const {
  return std::max(contact_gap * members[first].radius, cushion_of(first, second));
}

Films find_films(const std::vector<Series>& shapes, const Domain& domain, const FilmRule& rule,
                 bool with_cushions) {
  const std::size_t count = shapes.size();
  Films films{{}, std::vector<Gaps>(count)};
  if (count == 0 || (count == 1 && domain.kind == Domain::unbounded)) return films;
  const InPhase phase(Phase::contact);
  const auto surfaces =
      parallel_map(count, [&](std::size_t i) { return std::optional(Projector(shapes[i])); });
  Points middles(count, 3);
  double widest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    middles.row(Index(i)) = surfaces[i]->middle();
    widest = std::max(widest, surfaces[i]->reach());
  }
  const PointBins bins(middles, domain.lattice(), 2 * widest);
  std::vector<std::optional<Search>> searches(count);
  parallel_for(count, [&](std::size_t i) {
    const Projector& own = *surfaces[i];
    Search& search = searches[i].emplace(Search{i, own, rule, with_cushions});
    const double reach = own.reach() + rule.members[i].radius / 2;
    for (const auto& [j, shift] : bins.within(reach + widest, own.middle())) {
      if ((j == Index(i) && shift.isZero(0)) ||
          surfaces[j]->roughly_beyond(own.middle() - shift) > reach)
        continue;
      // The smaller one's samples are the finer.
      const bool leads = std::tuple(rule.members[i].radius, Index(i), 0.0, 0.0, 0.0) <
                         std::tuple(rule.members[j].radius, j, shift.z(), shift.y(), shift.x());
      search.add(j, Obstacle::of(*surfaces[j], shift), leads);
    }
    for (Index which = 0; which < domain.walls(); ++which) {
      if (domain.foot(which, own.middle()).distance < reach)
        search.add(Film::wall, wall_of(domain, which), true);
    }
  });
  for (std::size_t i = 0; i < count; ++i) {
    std::ranges::copy(searches[i]->places, std::back_inserter(films.places));
    for (const auto& [j, gap] : searches[i]->gaps) {
      for (const std::size_t k : {i, j == Film::wall ? i : j}) {
        double& least = rule.cushion_of(i, j) > 0 ? films.gaps[k].cushioned : films.gaps[k].bare;
        least = std::min(least, gap / rule.members[k].radius);
      }
    }
  }
  return films;
}

}  // namespace mlarm::space
