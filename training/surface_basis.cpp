#include "training/surface_basis.hpp"

#include "model/surface_network.hpp"
#include "support/parallel.hpp"
#include "training/pca.hpp"

namespace mlarm {

space::Lessons read_lessons(const Path& data) {
  space::Lessons lessons = space::Lessons::read(data);
  const auto held_out = std::ranges::count_if(lessons.all, &space::Lesson::is_held_out);
  if (held_out == 0 || held_out == std::ssize(lessons.all))
    throw InputError("{}: needs both training and held-out shapes; ask for more runs",
                     data.string());
  return lessons;
}

void start_surface_model(const space::Lessons& lessons, const ModelFolder& folder, bool overwrite) {
  constexpr Index points_of_each = 24;
  constexpr double least_deviation = 0.02;  // a small library may leave a feature constant
  prepare_output(folder.manifest_file(), overwrite);
  std::vector<const space::Lesson*> training;
  std::vector<const space::Lesson*> held_out;
  for (const space::Lesson& each : lessons.all)
    (each.is_held_out() ? held_out : training).push_back(&each);
  Rows samples(points_of_each * training.size(), space::refinement::feature_count);
  parallel_for(training.size(), [&](Index k) {
    const Rows features = space::refinement::features_of(training[k]->state());
    Random random(k);
    for (Index j = 0; j < points_of_each; ++j)
      samples.row(k * points_of_each + j) = features.row(Index(random.bits() % features.rows()));
  });
  const PcaBasis basis = fit_pca(samples, surface::carried);
  const Eigen::RowVectorXd deviation = basis.deviation().cwiseMax(least_deviation);
  Manifest manifest;
  manifest.kind = "surface";
  manifest.data_checksum = lessons.checksum;
  manifest.data_shapes = std::ssize(lessons.all);
  manifest.input_scale.assign(deviation.begin(), deviation.end());
  const Linear whiten = surface::whitening(basis, manifest.input_scale);
  manifest.novelty_limit = novelty_limit_of(parallel_map(held_out.size(), [&](std::size_t k) {
    return surface::novelty(whiten(space::refinement::features_of(held_out[k]->state())));
  }));
  store_basis(folder, basis, manifest);
  fmt::print("{} modes hold {:.5f} % of the energy\nwrote {}\n", basis.modes(),
             100 * basis.energy(), folder.manifest_file().string());
}

}  // namespace mlarm
