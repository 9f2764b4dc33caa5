#include "space/particles/membrane.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

constexpr Index given_width = given::count * band;
constexpr Index found_width = found::count * band;
constexpr Index rest_width = 4 * band;

/// Calls `work(V(), meridian, lane)` for each vector of points in a patch.
template <typename Work>
void for_each_vector(const Grid::Patch& patch, const Work& work) {
  widest([&](auto bytes) {
    using V = Wide<double, bytes>;
    for (Index j = 0; j < patch.meridians; ++j) {
      for (Index lane = 0; lane < band; lane += V::count) work(V(), j, lane);
    }
  });
}

Buffer<double> rest_points(const Grid& grid, const Grid::Patch& patch, const Series& rest) {
  Buffer<double> points(patch.meridians * rest_width, 1);
  if (rest.size() == 0) return points;
  constexpr Index width = 3 * up_to_first * band;
  const Scratch<double> jets(patch.meridians * width);
  grid.synthesise(patch, rest, up_to_first, {jets.data(), width});
  for_each_vector(patch, [&]<typename V>(const V& /*type*/, Index j, Index lane) {
    const auto tangent = [&](Index d) {
      return Triple<V>::load(&jets[j * width + d * band + lane], up_to_first * band);
    };
    const Metric<V> metric(tangent(d1), tangent(d2));
    double* point = &points[j * rest_width + lane];
    Triple<V>{metric.upper.xx, metric.upper.xy, metric.upper.yy}.store(point, band);
    metric.area.store(point + 3 * band);
  });
  return points;
}

}  // namespace

Membrane::Membrane(const MembraneLaw& law, const Series& rest, Index degree, Vector weight)
    : law_(law), grid_(Grid::fine(degree)), weight_(std::move(weight)) {
  rest_ = parallel_map(grid_.patches().size(),
                       [&](Index k) { return rest_points(grid_, grid_.patches()[k], rest); });
  for (const Grid::Patch& patch : grid_.patches())
    values_.emplace_back(patch.meridians * given_width);
}

void Membrane::synthesise(const Grid::Patch& patch, const MembraneState& state,
                          double* values) const {
  const auto put = [&](Slots slots, SeriesView series) {
    grid_.synthesise(patch, series, slots.derivatives, {values + slots.first * band, given_width});
  };
  put(given::shape, state.shape);
  if (law_.needs_velocity()) put(given::velocity, state.velocity);
  if (slides(law_.kind)) put(given::slip, state.slip);
  if (law_.has_tension()) put(given::tension, state.tension);
}

/// `work(patch, results)` finds the response at the points of a patch.
template <typename Work>
MembraneResponse Membrane::integrated(const Work& work) const {
  const InPhase phase(Phase::forces);
  std::vector<MembraneResponse> shares = parallel_map(grid_.patches().size(), [&](Index k) {
    const Grid::Patch& patch = grid_.patches()[k];
    const Scratch<double> results(patch.meridians * found_width);
    work(k, results.data());
    const auto series = [&](Slots slots) {
      return grid_.analyse(patch, {&results[slots.first * band], found_width}, slots.fields,
                           slots.derivatives);
    };
    MembraneResponse share{series(found::force), {}, {}};
    if (slides(law_.kind)) share.slide = series(found::slide);
    if (law_.has_tension())
      share.constraint = series(found::constraint).col(0).head(count_of(grid_.degree() - 1));
    const auto weights = Eigen::Vector<double, band>::Map(grid_.band_weights(patch));
    for (Index j = 0; j < patch.meridians; ++j) {
      const double* size = &results[j * found_width + found::size.first * band];
      share.volume += weights.dot(Eigen::Vector<double, band>::Map(size));
      share.area += weights.dot(Eigen::Vector<double, band>::Map(size + band));
    }
    return share;
  });
  MembraneResponse& sum = shares[0];
  for (std::size_t k = 1; k < shares.size(); ++k) {
    sum.force += shares[k].force;
    sum.slide += shares[k].slide;
    sum.constraint += shares[k].constraint;
    sum.volume += shares[k].volume;
    sum.area += shares[k].area;
  }
  return std::move(sum);
}

MembraneResponse Membrane::respond(const MembraneState& state) {
  pressure_ = state.pressure;
  return integrated([&](Index k, double* results) {
    synthesise(grid_.patches()[k], state, values_[k].data());
    const MembraneLaw law = law_;  // a copy, which the stores cannot change
    for_each_vector(grid_.patches()[k], [&]<typename V>(const V& /*type*/, Index j, Index lane) {
      const auto rest = [&](Index i) {
        return V::load(&rest_[k][j * rest_width + i * band + lane]);
      };
      const double* in = &values_[k][j * given_width + lane];
      double* out = results + j * found_width + lane;
      respond_at_point<V>(
          law, {{rest(0), rest(1), rest(2)}, rest(3)}, pressure_, weight_,
          [in](Index slot) { return V::load(in + slot * band); },
          [out](Index slot, const V& result) { result.store(out + slot * band); });
    });
  });
}

void Membrane::differentiate_points(std::size_t patch, Rows<const double> changes, double pressure,
                                    double* results) const {
  const MembraneLaw law = law_;
  for_each_vector(grid_.patches()[patch], [&]<typename V>(const V& /*type*/, Index j, Index lane) {
    const auto rest = [&](Index i) {
      return Dual<V>(V::load(&rest_[patch][j * rest_width + i * band + lane]), 0);
    };
    const double* in = &values_[patch][j * given_width + lane];
    const double* change = changes.data + j * changes.stride + lane;
    double* out = results + j * found_width + lane;
    respond_at_point<Dual<V>>(
        law, {{rest(0), rest(1), rest(2)}, rest(3)}, {pressure_, pressure}, weight_,
        [=](Index slot) {
          return Dual<V>(V::load(in + slot * band), V::load(change + slot * band));
        },
        [out](Index slot, const Dual<V>& result) { result.change.store(out + slot * band); });
  });
}

MembraneResponse Membrane::differentiate(const MembraneState& change) const {
  return integrated([&](Index k, double* results) {
    const Scratch<double> changes(grid_.patches()[k].meridians * given_width);
    synthesise(grid_.patches()[k], change, changes.data());
    differentiate_points(k, {changes.data(), given_width}, change.pressure, results);
  });
}

template <typename Real>
void Membrane::add_derivatives(const Variation& by,
                               const std::vector<Destination<Real>>& of) const {
  std::vector<FormFactors<Real>> forms;
  for (const Destination<Real>& each : of)
    forms.emplace_back(grid_, each.rows, by.columns).is_symmetric = each.is_symmetric;
  const auto keep = [&](const Grid::Patch& patch, const double* results, Index b, Index e) {
    for (std::size_t n = 0; n < of.size(); ++n) {
      for (Index k = 0; k < patch.meridians * band; ++k) {
        const Index point =
            (patch.first_ring + k % band) * grid_.meridians() + patch.first_meridian + k / band;
        const double* own = results + k / band * found_width + k % band;
        for (Index a = 0; a < of[n].rows.fields; ++a) {
          for (Index d = 0; d < of[n].rows.derivatives; ++d)
            forms[n].at(point, a, d, b, e) = Real(of[n].factor * own[of[n].slots.of(a, d) * band]);
        }
      }
    }
  };
  parallel_for(grid_.patches().size(), [&](Index k) {
    const Scratch<double> results(grid_.patches()[k].meridians * found_width);
    for (Index e = 0; e < by.columns.derivatives; ++e) {
      for (Index b = 0; b < by.columns.fields; ++b) {
        std::array<double, given_width> unit{};
        for (const auto& [slots, factor] : by.changes) {
          if (e < slots.derivatives) std::fill_n(&unit[slots.of(b, e) * band], band, factor);
        }
        differentiate_points(k, {unit.data(), 0}, 0, results.data());
        keep(grid_.patches()[k], results.data(), b, e);
      }
    }
  });
  for (std::size_t n = 0; n < of.size(); ++n) add_weak_form(grid_, forms[n], *of[n].matrix);
}

template void Membrane::add_derivatives(const Variation&,
                                        const std::vector<Destination<float>>&) const;
template void Membrane::add_derivatives(const Variation&,
                                        const std::vector<Destination<double>>&) const;

}  // namespace mlarm::space
