#include "space/runfile/lessons.hpp"

#include "space/runfile/run_arrays.hpp"

namespace mlarm::space {
namespace {

constexpr const char* lessons_format = "mlarm surface data set";
constexpr std::int64_t lessons_version = 1;
constexpr Index before_series = material_columns + 9;

Index before_heights(Index degree) { return before_series + 4 * 3 * count_of(degree); }
Index height_count(Index degree) { return count_of(degree + refinement::added_degrees); }

}  // namespace

Lesson Lesson::of(std::int64_t run, const SurfaceState& state, const Eigen::VectorXd& heights) {
  const Index degree = degree_of(state.shape);
  const std::vector<double> material = material_row(state.material);
  Eigen::VectorXd all(before_heights(degree) + heights.size());
  all << Eigen::VectorXd::Map(material.data(), material_columns), flat(state.gradient),
      flat(state.shape), flat(state.velocity), flat(state.rest), flat(state.pull), heights;
  return {run, degree, {all.begin(), all.end()}};
}

SurfaceState Lesson::state() const {
  const std::vector<double> all(values.begin(), values.end());
  const auto series = [&](Index k) -> Series {
    return Series::Map(&all[before_series + 3 * k * count_of(degree)], count_of(degree), 3);
  };
  return {material_from(all.data()),
          Tensor::Map(&all[material_columns]),
          series(0),
          series(1),
          series(2),
          series(3)};
}

Eigen::VectorXd Lesson::heights() const {
  return Eigen::VectorXf::Map(&values[before_heights(degree)], height_count(degree)).cast<double>();
}

bool Lessons::are_in(const Path& path) {
  return Hdf5File(path, Hdf5File::Mode::read).has_format(lessons_format);
}

Lessons Lessons::read(const Path& path) {
  const Hdf5File file(path, Hdf5File::Mode::read);
  file.expect_format(lessons_format, lessons_version);
  Lessons lessons{{}, file.text("checksum")};
  if (!file.has("run")) return lessons;
  for (const char* name : {"run", "degree", "values"}) file.expect_whole(name);
  const auto runs = file.read<std::int64_t>("run");
  const auto degrees = file.read<std::int64_t>("degree");
  const auto values = file.read<float>("values");
  if (degrees.size() != runs.size()) file.damaged("'run' and 'degree' differ in length");
  if (!std::ranges::all_of(values, [](float x) { return std::isfinite(x); }))
    file.damaged("'values' has some that are not finite");
  auto next = values.begin();
  for (std::size_t k = 0; k < runs.size(); ++k) {
    if (degrees[k] < refinement::least_degree || degrees[k] > refinement::most_degree)
      file.damaged("'degree' has one that cannot be refined");
    const Index size = before_heights(degrees[k]) + height_count(degrees[k]);
    if (size > values.end() - next) file.damaged("'values' is too short");
    lessons.all.push_back({runs[k], degrees[k], {next, next + size}});
    next += size;
  }
  return lessons;
}

void Lessons::write(const Path& path, const std::string& config) const {
  std::vector<std::int64_t> runs;
  std::vector<std::int64_t> degrees;
  std::vector<float> values;
  for (const Lesson& each : all) {
    runs.push_back(each.run);
    degrees.push_back(each.degree);
    values.insert(values.end(), each.values.begin(), each.values.end());
  }
  write_atomically(path, [&](const Path& temporary) {
    Hdf5File file(temporary, Hdf5File::Mode::create);
    file.set_format(lessons_format, lessons_version);
    file.set_text("config", config);
    file.set_text("checksum", sha256({reinterpret_cast<const char*>(values.data()),
                                      values.size() * sizeof(float)}));
    if (!all.empty()) {
      file.write("run", {runs.size()}, runs.data());
      file.write("degree", {degrees.size()}, degrees.data());
      file.write("values", {values.size()}, values.data());
    }
    file.close();
  });
}

}  // namespace mlarm::space
