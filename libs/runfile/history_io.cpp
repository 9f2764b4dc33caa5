#include "runfile/history_io.hpp"

#include <algorithm>
#include <array>

#include "runfile/state_io.hpp"
#include "vesicle/angle_form.hpp"

namespace mlarm {
namespace {

constexpr std::array history_reals{&History::next_step,     &History::flow_gradient,
                                   &History::strain,        &History::wrinkling,
                                   &History::wrinkle_burst, &History::unresolved};
constexpr std::array history_counts{&History::order, &History::last_order, &History::steps_at_order,
                                    &History::wall_level, &History::idle_wall_steps};
// The times, the columns of forces and of flows, the walls, the vesicles, the visits, the
// passages and the tracers.
constexpr std::size_t size_counts = 8;

/// Calls `visit(values, count)` for every array of real numbers, in the order of the file.
template <typename AnyHistory, typename Visit>
void visit_reals(AnyHistory& history, const Visit& visit) {
  using Real = std::remove_pointer_t<decltype(history.times.data())>;
  const auto all_of = [&](auto& array) {
    visit(reinterpret_cast<Real*>(array.data()),
          array.size() * sizeof(*array.data()) / sizeof(Real));
  };
  for (const auto field : history_reals) visit(&(history.*field), 1);
  all_of(history.times);
  all_of(history.readings);
  all_of(history.visits);
  all_of(history.passages);
  all_of(history.tracers);
  for (auto& track : history.tracks) {
    all_of(track.angle);
    all_of(track.center);
    all_of(track.axial_force);
    all_of(track.background);
  }
}

/// A history with its counts, and with arrays of the right sizes. It is empty if those are absurd.
History sized_history(const std::vector<std::int64_t>& counts, std::size_t reals) {
  constexpr std::size_t fixed = history_counts.size() + size_counts;
  if (counts.size() < fixed || std::ranges::min(counts) < 0) return {};
  History history;
  auto next = counts.begin();
  for (const auto field : history_counts) history.*field = *next++;
  const auto [times, forces, flows, walls, vesicles, visits, passages, tracers] =
      std::array{next[0], next[1], next[2], next[3], next[4], next[5], next[6], next[7]};
  next += size_counts;
  auto left = std::int64_t(reals);
  if (std::max(vesicles, tracers) > left || 2 * vesicles + tracers != counts.end() - next ||
      times > highest_order + 1 || std::max(walls, passages) > left ||
      (visits != 0 && visits != vesicles) || std::max(history.order, history.last_order) >= times ||
      std::max(forces, flows) > times ||
      std::min({history.order, history.last_order, forces, flows}) < 1) {
    return {};
  }
  history.times.resize(times);
  history.readings.resize(3 * walls + 4, forces);
  history.visits.resize(visits);
  history.passages.resize(passages);
  for (std::int64_t i = 0; i < vesicles; ++i, next += 2) {
    const Index points = next[0];
    if (points < 8 || points % 2 != 0 || points > std::exchange(left, left - points)) return {};
    history.tracks.push_back({Eigen::MatrixXd(series_terms(points), times), Eigen::VectorXcd(times),
                              Eigen::MatrixXd(series_terms(points), forces),
                              Eigen::MatrixXcd(points, flows), next[1]});
  }
  history.tracers.resize(tracers, times);
  for (; next != counts.end(); ++next) {
    if (*next > vesicles) return {};
    history.hosts.push_back(*next - 1);
  }
  return history;
}

}  // namespace

void write_history(Hdf5File& file, const std::string& group, const History& history) {
  std::vector<std::int64_t> counts;
  counts.reserve(history_counts.size());
  for (const auto field : history_counts) counts.push_back(history.*field);
  counts.insert(counts.end(),
                {std::ssize(history.times), history.readings.cols(),
                 history.tracks.empty() ? 1 : history.tracks[0].background.cols(),
                 (history.readings.rows() - 4) / 3, std::ssize(history.tracks),
                 std::ssize(history.visits), std::ssize(history.passages), history.tracers.rows()});
  for (const Track& track : history.tracks)
    counts.insert(counts.end(), {track.points(), track.idle_steps});
  for (const std::int64_t host : history.hosts) counts.push_back(host + 1);
  std::vector<double> reals;
  visit_reals(history, [&](const double* values, std::size_t count) {
    reals.insert(reals.end(), values, values + count);
  });
  file.write(group + "/counts", {counts.size()}, counts.data());
  // The array changes its size from save to save. One that is replaced would leave a hole.
  const std::string name = group + "/values";
  if (!file.has(name))
    file.create<double>(name, {0}, {std::min<std::size_t>(reals.size(), 1U << 17U)});
  file.set_rows(name, reals.size());
  file.write_part(name, {0}, {reals.size()}, reals.data());
}

History read_history(const Hdf5File& file, const std::string& group) {
  if (!file.has(group)) return {};
  const std::vector<double> reals = read_finite(file, group + "/values");
  History history = sized_history(file.read<std::int64_t>(group + "/counts"), reals.size());
  std::size_t used = 0;
  visit_reals(history, [&](double* values, std::size_t count) {
    if (used + count <= reals.size()) std::copy_n(reals.data() + used, count, values);
    used += count;
  });
  if (history.empty() || used != reals.size() || !(history.next_step > 0) ||
      std::ranges::adjacent_find(history.times, std::less_equal()) != history.times.end()) {
    file.damaged("'" + group + "' is not the history of a run");
  }
  return history;
}

}  // namespace mlarm
