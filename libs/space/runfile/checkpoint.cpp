#include "space/runfile/checkpoint.hpp"

#include <span>

// All particles share each array, one after the other, so that a crowd does not make thousands.

namespace mlarm::space {
namespace {

class Writer {
 public:
  Writer(std::string prefix, NamedArrays& arrays) : prefix_(std::move(prefix)), arrays_(arrays) {}

  template <typename Number>
  void number(const char* name, const Number& value) {
    const auto converted = double(value);
    numbers(name, std::span(&converted, 1));
  }

  void numbers(const char* name, std::span<const double> values) {
    if (values.empty()) return;
    Array& array = arrays_[prefix_ + name];
    array.values.insert(array.values.end(), values.begin(), values.end());
    array.extent = {array.values.size()};
  }

 private:
  std::string prefix_;
  NamedArrays& arrays_;
};

class Reader {
 public:
  Reader(std::string prefix, const NamedArrays& arrays)
      : prefix_(std::move(prefix)), arrays_(arrays) {}

  template <typename Number>
  void number(const char* name, Number& value) {
    double stored = 0;
    numbers(name, std::span(&stored, 1));
    value = Number(stored);
  }

  void numbers(const char* name, std::span<double> values) {
    for (double& value : values) {
      value = arrays_.at(prefix_ + name).values.at(taken_[name]++);
      if (!std::isfinite(value)) throw std::out_of_range(name);
    }
  }

  Index between(const char* name, Index low, Index high) {
    Index value = 0;
    number(name, value);
    if (value < low || value > high) throw std::out_of_range(name);
    return value;
  }

 private:
  std::string prefix_;
  const NamedArrays& arrays_;
  std::map<std::string, std::size_t> taken_;
};

template <typename Matrix>
auto span_of(Matrix& matrix) {
  return std::span(matrix.data(), matrix.size());
}

// These serve both for writing and for reading, into containers that have their sizes.

template <typename Archive, typename Whole>
void pass_history(Archive& archive, Whole& history) {
  archive.numbers("times", history.times);
  archive.numbers("strains", history.strains);
  archive.number("next_step", history.next_step);
  archive.number("steps_at_order", history.steps_at_order);
  archive.number("steps", history.steps);
  archive.number("iterations", history.iterations);
  archive.number("fewest_iterations", history.age.fewest);
  archive.number("wasted_iterations", history.age.wasted);
  archive.number("wall_spacing", history.wall_spacing);
}

template <typename Archive, typename One>
void pass_track(Archive& archive, One& track) {
  archive.numbers("shapes", span_of(track.shapes));
  archive.numbers("motions", span_of(track.motions));
  archive.numbers("unknowns", span_of(track.unknowns));
  archive.number("settling", track.settling);
  archive.number("lower_tail", track.lower_tail);
}

template <typename Archive, typename Origin, typename Turn>
void pass_factors(Archive& archive, Origin& origin, Turn& relabelling) {
  auto& point = origin.point;
  archive.numbers("factors/predicted", span_of(point.predicted));
  archive.numbers("factors/past", span_of(point.past));
  archive.numbers("factors/gradient", span_of(point.gradient));
  archive.numbers("factors/gravity", span_of(point.gravity));
  if (point.drift.size() > 0) archive.numbers("factors/drift", span_of(point.drift));
  archive.number("factors/of_rate", point.of_rate);
  archive.number("factors/pull", point.pull);
  archive.number("factors/smoothing", point.smoothing);
  archive.number("factors/sum_error", point.quadrature.error);
  archive.numbers("factors/unknowns", span_of(origin.unknowns));
  archive.numbers("factors/relabelling", span_of(relabelling));
}

Preconditioner restored_factors(Reader& reader, const Body& body) {
  const Series empty = Series::Zero(count_of(body.degree), 3);
  Preconditioner::Origin origin;
  origin.point.predicted = origin.point.past = empty;
  origin.unknowns.resize(size_of(parts_of(body)));
  if (slides(body.kind())) origin.point.drift = empty;
  origin.point.quadrature.order = reader.between("factors/polar_order", 1, PolarRule::most_order);
  origin.point.quadrature.precision = Precision(reader.between("factors/layer_precision", 0, 1));
  origin.precision = Precision(reader.between("factors/precision", 0, 1));
  Tensor relabelling;
  pass_factors(reader, origin, relabelling);
  return Preconditioner::restored(body, origin, relabelling);
}

template <typename Archive, typename Whole>
void pass_course(Archive& archive, Whole& course) {
  archive.number("has_given_up", course.run.has_given_up);
  archive.number("has_lacked_degrees", course.run.has_lacked_degrees);
  for (auto& surface : course.run.refined) archive.numbers("refined", span_of(surface));
  archive.numbers("wrinkles", course.watch.wrinkles);
  for (auto& gauge : course.run.gauges) {
    archive.number("distance", gauge.distance);
    archive.number("share", gauge.share);
    archive.number("carried_distance", gauge.carried);
    archive.number("lowest_degree", gauge.lowest_degree);
    archive.number("marked_time", gauge.marked_time);
    archive.number("marked_distance", gauge.marked_distance);
    archive.number("steps_since_mark", gauge.steps_since_mark);
    archive.number("calm_marks", gauge.calm_marks);
  }
}

void store_history(const History& history, const std::string& prefix, NamedArrays& arrays) {
  Writer writer(prefix, arrays);
  writer.number("time_count", history.times.size());
  writer.number("order", history.order);
  writer.number("last_order", history.last_order);
  pass_history(writer, history);
  for (const Track& track : history.tracks) {
    writer.number("degree", track.body->degree);
    writer.number("polar_order", track.polar_order);
    pass_track(writer, track);
    writer.number("has_factors", track.factors.has_value());
    if (!track.factors) continue;
    const Preconditioner::Origin& origin = track.factors->origin();
    writer.number("factors/polar_order", origin.point.quadrature.order);
    writer.number("factors/layer_precision", int(origin.point.quadrature.precision));
    writer.number("factors/precision", int(origin.precision));
    pass_factors(writer, origin, track.factors->relabelling());
  }
}

History restored_history(const Problem& problem, const std::string& prefix,
                         const NamedArrays& arrays) {
  Reader reader(prefix, arrays);
  History history;
  const Index times = reader.between("time_count", 2, highest_order + 2);
  history.times.resize(times);
  history.order = reader.between("order", 1, std::min<Index>(times - 1, highest_order));
  history.last_order = reader.between("last_order", 1, times - 1);
  pass_history(reader, history);
  for (const Particle& particle : problem.particles) {
    const Index degree = reader.between("degree", 3, Settings::most_degree);
    Track& track = history.tracks.emplace_back(Body(particle, problem.viscosity, degree), times);
    track.polar_order = reader.between("polar_order", 1, PolarRule::most_order);
    pass_track(reader, track);
    if (reader.between("has_factors", 0, 1) == 1)
      track.factors = restored_factors(reader, *track.body);
  }
  return history;
}

}  // namespace

NamedArrays checkpoint_of(const Course& course) {
  NamedArrays arrays;
  Writer writer("", arrays);
  writer.number("care/tries", course.run.care.tries);
  writer.number("care/until", course.run.care.until);
  writer.number("care/is_exact", course.run.care.is_exact);
  for (const Index degree : course.run.care.first) writer.number("care/first", degree);
  for (const Index degree : course.run.care.least) writer.number("care/least", degree);
  for (const Series& surface : course.run.refined)
    writer.number("refined_degree", degree_of(surface));
  pass_course(writer, course);
  store_history(course.run.fine.history, "fine/", arrays);
  if (course.run.is_watched()) store_history(course.run.rough.history, "rough/", arrays);
  return arrays;
}

Course restored_course(const Problem& problem, const Settings& settings,
                       const NamedArrays& arrays) {
  Reader reader("", arrays);
  Care care{reader.between("care/tries", 0, Care::most_tries)};
  reader.number("care/until", care.until);
  reader.number("care/is_exact", care.is_exact);
  for (std::size_t i = 0; i < problem.particles.size(); ++i) {
    care.first.push_back(
        reader.between("care/first", Settings::least_degree, Settings::most_degree));
    care.least.push_back(
        reader.between("care/least", Settings::least_degree, Settings::most_degree));
  }
  Course course(problem, settings, care);
  const Index most_refined = can_be_refined(problem, settings) ? Settings::most_degree : -1;
  for (Series& surface : course.run.refined)  // an empty one has the degree −1
    surface.resize(count_of(reader.between("refined_degree", -1, most_refined)), 3);
  pass_course(reader, course);
  course.run.fine.history = restored_history(problem, "fine/", arrays);
  if (course.run.is_watched())
    course.run.rough.history = restored_history(problem, "rough/", arrays);
  return course;
}

}  // namespace mlarm::space
