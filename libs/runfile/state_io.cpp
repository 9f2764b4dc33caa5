#include "runfile/state_io.hpp"

#include <algorithm>
#include <array>

#include "runfile/frame_arrays.hpp"
#include "runfile/history_io.hpp"

namespace mlarm {
namespace {

using FieldList = std::vector<VectorField> State::*;

constexpr std::array<std::pair<const char*, FieldList>, 5> state_fields{
    {{"/position", &State::shapes},
     {"/background", &State::background},
     {"/background_rate", &State::background_rate},
     {"/velocity", &State::velocity},
     {"/velocity_rate", &State::velocity_rate}}};

/// A checkpoint is written over, and may keep one that has ended. Its `watching` says which hold.
constexpr std::array<std::pair<const char*, History State::*>, 2> second_histories{
    {{"/rough_history", &State::rough_history}, {"/fine_history", &State::fine_history}}};

constexpr std::array counter_fields{&Counters::steps, &Counters::retries, &Counters::iterations,
                                    &Counters::exact_steps, &Counters::contacts};

}  // namespace

std::vector<VectorField> fields_from_pairs(const std::vector<double>& pairs, std::size_t points) {
  if (pairs.empty()) return {};
  return split_up(Eigen::Map<const VectorField>(reinterpret_cast<const Complex*>(pairs.data()),
                                                Index(pairs.size() / 2)),
                  Index(points));
}

std::vector<double> read_finite(const Hdf5File& file, const std::string& name, const Extent& start,
                                const Extent& count) {
  std::vector<double> values = file.read_part<double>(name, start, count);
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    file.damaged("'" + name + "' has values that are not finite");
  return values;
}

std::vector<double> read_finite(const Hdf5File& file, const std::string& name) {
  file.expect_whole(name);
  const Extent size = file.extent(name);
  return read_finite(file, name, Extent(size.size(), 0), size);
}

void write_rows(Hdf5File& file, const std::string& name, std::size_t first, std::size_t rows,
                const double* values) {
  Extent count = file.extent(name);
  Extent start(count.size(), 0);
  start[0] = first;
  count[0] = rows;
  if (first + rows > file.extent(name)[0]) file.set_rows(name, first + rows);
  if (std::ranges::count(count, 0) == 0) file.write_part(name, start, count, values);
}

void write_fields(Hdf5File& file, const std::string& name, const std::vector<VectorField>& fields) {
  const auto points = std::size_t(fields.empty() ? 0 : fields[0].size());
  file.write(name, {fields.size(), points, 2}, as_pairs(joined(fields)));
}

std::vector<VectorField> read_fields(const Hdf5File& file, const std::string& name) {
  const Extent extent = file.extent(name);
  if (extent.size() != 3 || extent[2] != 2) file.damaged("'" + name + "' is not a list of curves");
  return fields_from_pairs(read_finite(file, name), extent[1]);
}

std::vector<double> flat_tension(const State& state) {
  std::vector<double> values;
  for (const ScalarField& tension : state.tension) {
    values.insert(values.end(), tension.begin(), tension.end());
  }
  return values;
}

std::vector<double> flat_wall_loads(const State& state) {
  std::vector<double> values;
  for (const WallLoad& load : state.wall_loads) {
    values.insert(values.end(), {load.force.real(), load.force.imag(), load.torque});
  }
  return values;
}

std::vector<WallLoad> wall_loads_from(const std::vector<double>& flat) {
  std::vector<WallLoad> loads;
  for (std::size_t j = 0; j + 2 < flat.size(); j += 3)
    loads.push_back({{flat[j], flat[j + 1]}, flat[j + 2]});
  return loads;
}

void write_state(Hdf5File& file, const std::string& group, const State& given) {
  State even;
  if (!given.history.empty()) {
    write_history(file, group + "/history", given.history);
    for (const auto& [name, second] : second_histories) {
      if (!(given.*second).empty()) write_history(file, group + name, given.*second);
    }
    const std::array<std::int64_t, 2> watching{given.rough_history.empty() ? 0 : 1,
                                               given.fine_history.empty() ? 0 : 1};
    file.write(group + "/watching", {watching.size()}, watching.data());
    const Index points = std::max(most_points(given.shapes), Index(file.extent("position")[2]));
    FrameShapes frame = at_points({given.shapes, given.tension}, points);
    even = {std::move(frame.shapes), std::move(frame.tension), given.wall_loads, {}, {}, {}, {}, {},
            given.last_step,         given.counters,           given.time};
  }
  const State& state = given.history.empty() ? given : even;
  for (const auto& [name, list] : state_fields) write_fields(file, group + name, state.*list);
  file.write(group + "/tension", {state.shapes.size(), std::size_t(most_points(state.shapes))},
             flat_tension(state).data());
  file.write(group + "/wall_load", {state.wall_loads.size(), 3}, flat_wall_loads(state).data());
  if (given.tracers.size() > 0) write_fields(file, group + "/tracers", {given.tracers});
  file.write(group + "/last_step", {1}, &state.last_step);
  file.write(group + "/elapsed", {1}, &state.time);
  std::vector<std::int64_t> counters;
  counters.reserve(counter_fields.size());
  for (const auto field : counter_fields) counters.push_back(state.counters.*field);
  file.write(group + "/counters", {counters.size()}, counters.data());
}

State read_state(const Hdf5File& file, const std::string& group) {
  State state;
  for (const auto& [name, list] : state_fields) {
    state.*list = read_fields(file, group + name);
    if (!(state.*list).empty() && file.extent(group + name) != file.extent(group + "/position")) {
      file.damaged("'" + group + name + "' has the wrong size");
    }
  }
  const auto points = std::size_t(most_points(state.shapes));
  const auto tension = read_finite(file, group + "/tension", {0, 0}, {state.shapes.size(), points});
  for (std::size_t first = 0; first < tension.size(); first += points) {
    state.tension.emplace_back(ScalarField::Map(&tension[first], Index(points)));
  }
  state.wall_loads = wall_loads_from(read_finite(file, group + "/wall_load"));
  state.last_step = read_finite(file, group + "/last_step", {0}, {1})[0];
  if (file.has(group + "/elapsed")) state.time = read_finite(file, group + "/elapsed", {0}, {1})[0];
  const auto counters =
      file.read_part<std::int64_t>(group + "/counters", {0}, {counter_fields.size()});
  for (std::size_t j = 0; j < counters.size(); ++j) state.counters.*counter_fields[j] = counters[j];
  if (file.has(group + "/tracers")) state.tracers = joined(read_fields(file, group + "/tracers"));
  state.history = read_history(file, group + "/history");
  if (file.has(group + "/watching")) {
    const auto watching = file.read_part<std::int64_t>(group + "/watching", {0}, {2});
    for (std::size_t k = 0; k < watching.size(); ++k) {
      const auto& [name, second] = second_histories.at(k);
      if (watching[k] != 0) state.*second = read_history(file, group + name);
    }
  }
  if (state.history.empty() ? state.shapes.empty()
                            : state.history.tracks.size() != state.shapes.size())
    file.damaged("'" + group + "' has the wrong size");
  return state;
}

}  // namespace mlarm
