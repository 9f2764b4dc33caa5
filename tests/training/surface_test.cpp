#include <gmock/gmock.h>

#include "inference/operators/surface_refiner.hpp"
#include "tests/space/random_surfaces.hpp"
#include "tests/temporary_folder.hpp"
#include "training/surface_basis.hpp"
#include "training/trainer.hpp"

namespace mlarm::space {
namespace {

/// The heights are the two highest degrees of the shape, along its normal.
Lessons made_up_lessons() {
  RandomSurfaces random;
  Lessons lessons;
  for (std::int64_t run = 0; run < 45; ++run) {
    const Index degree = run % 2 == 0 ? 9 : 11;
    const SurfaceState state = random.state(degree);
    const Grid& grid = refinement::grid_for(degree);
    const Series tail = state.shape - with_degree(with_degree(state.shape, degree - 2), degree);
    const Fields heights =
        Samples(state.shape, grid).normals().cwiseProduct(grid.values(tail)).rowwise().sum();
    lessons.all.push_back(Lesson::of(run, state, grid.project(heights).col(0)));
  }
  return lessons;
}

TEST(SurfaceModel, TheSolverRunsTheNetworksThatWereTrained) {
  const TemporaryFolder folder;
  const Lessons lessons = made_up_lessons();
  lessons.write(folder / "data.h5", "");
  const ModelFolder where(folder / "model");
  train_surface_model(folder / "data.h5", where, {.family = "surface", .epochs = 25});
  const Model model(where, false);
  const Refiner refiner = surface_refiner(model);
  double missed = 0;
  double whole = 0;
  for (const Lesson& each : lessons.all) {
    if (!each.is_held_out()) continue;
    missed += (refiner(each.state()).heights - each.heights()).squaredNorm();
    whole += each.heights().squaredNorm();
  }
  const double stated = model.manifest.networks.at("filters").rms_error;
  EXPECT_LT(stated, 0.25);
  EXPECT_NEAR(std::sqrt(missed / whole), stated, 0.01 * stated);

  const auto known = std::ranges::count_if(
      lessons.all, [&](const Lesson& each) { return refiner(each.state()).is_known; });
  EXPECT_GT(known, 20);
  SurfaceState strange = lessons.all[0].state();
  strange.material.bending_rigidity *= 1e4;
  EXPECT_FALSE(refiner(strange).is_known);
}

TEST(SurfaceModel, ADamagedDataSetIsRefused) {
  const TemporaryFolder folder;
  const auto reading_after = [&](const auto& damage) {
    Lessons lessons = made_up_lessons();
    damage(lessons.all);
    lessons.write(folder / "data.h5", "");
    return [&] { read_lessons(folder / "data.h5"); };
  };
  EXPECT_NO_THROW(reading_after([](auto&) {})());
  EXPECT_THAT(reading_after([](auto& all) { all[3].degree = 1000; }),
              is_refused_with("cannot be refined"));
  EXPECT_THAT(reading_after([](auto& all) { all[3].values.pop_back(); }),
              is_refused_with("too short"));
  EXPECT_THAT(reading_after([](auto& all) { all[3].values[5] = NAN; }),
              is_refused_with("not finite"));
  EXPECT_THAT(reading_after([](auto& all) { all.resize(2); }), is_refused_with("held-out"));
  EXPECT_THAT(reading_after([](auto& all) { all.clear(); }), is_refused_with("held-out"));
}

}  // namespace
}  // namespace mlarm::space
