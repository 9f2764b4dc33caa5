#include "config/run_config.hpp"
#include "geometry/measures.hpp"
#include "geometry/shapes.hpp"
#include "problem/fill.hpp"
#include "support/random.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

constexpr const char* minimal =
    "vesicles: [{center: [1.5, 0], angle: 30}]\n"
    "flow: {type: shear, rate: 500}\n"
    "time: {end: 0.03}\n";
constexpr const char* in_couette =
    "flow={type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}";

RunConfig config_with(const std::vector<std::string>& overrides) {
  return RunConfig(Section::parse(minimal, "run.yaml", overrides));
}

TEST(Config, DefaultsAreUsedAndRecorded) {
  const RunConfig config = config_with({});
  EXPECT_EQ(config.points(), 32);
  EXPECT_NEAR(inclination(config.vesicles.shapes[0]), 30 * degree, 1e-12);
  EXPECT_NEAR(reduced_area(config.vesicles.shapes[0]), 0.65, 1e-11);
  EXPECT_THAT(config.source.text(), testing::HasSubstr("reduced_area: 0.65"));
  const RunConfig again(Section::parse(config.source.text(), "stored"));
  EXPECT_THAT(differing_keys(config.source.text(), again.source.text()), testing::IsEmpty());
}

TEST(Config, AnEntryOverridesTheDefaults) {
  const RunConfig config =
      config_with({"vesicle.bending_rigidity=3", "vesicles[0].perimeter=2", "solver=Split"});
  EXPECT_NEAR(perimeter(config.vesicles.shapes[0]), 2, 1e-11);
  EXPECT_EQ(config.vesicles.materials[0].bending_rigidity, 3);
  EXPECT_EQ(config.solver, Solver::split);
}

TEST(Config, EachFlowHasItsVelocity) {
  const std::vector<std::pair<std::string, Complex>> flows{
      {"{type: quiescent}", {0, 0}},
      {"{type: shear, rate: 2}", {8, 0}},
      {"{type: extensional, rate: 2}", {6, -8}},
      {"{type: parabolic, speed: 4, half_width: 8}", {3, 0}},
      {"{type: vortex, strength: 25}", {-4, 3}},
      {"{type: taylor_green, speed: 4, cell: 12}", {std::sqrt(2), -std::sqrt(6)}}};
  for (const auto& [flow, velocity] : flows) {
    EXPECT_LT(std::abs(config_with({"flow=" + flow}).flow.flow({3, 4}) - velocity), 1e-12) << flow;
  }
}

TEST(Config, BadInputNamesTheFileKeyAndCause) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"flow.rat=1"}, "run.yaml: flow.rat: unknown key; did you mean 'rate'?"},
      {{"flow.type=sheer"}, "run.yaml:2: flow.type: unknown value 'sheer'; did you mean 'shear'?"},
      {{"flow={type: shear}"}, "flow.rate: is required but missing"},
      {{"flow.rate=.nan"}, "flow.rate: '.nan' is not a finite number"},
      {{"flow.rate=1e999"}, "is not a finite number"},
      {{"time.end="}, "time.end: has no value"},
      {{"time.step=-1"}, "time.step: must be positive"},
      {{"time.order=3"}, "time.order: must be from 1 to 2"},
      {{"vesicle.points=33"}, "vesicle.points: must be even"},
      {{"vesicle.viscosity_contrast=500"}, "viscosity_contrast: must be from 0.1 to 100"},
      {{"flow={type: channel, length: 4, width: 1, flow_rate: 1, constriction: {width: 2}}"},
       "less than the channel's"},
      {{"flow={type: channel, length: 4, width: 1, flow_rate: 1, pillars: [{radius: 0.6}]}"},
       "pillars[0]: is not inside"},
      {{"flow={type: walls, walls: [{polygon: [[0, 0], [3, 3], [3, 0], [0, 4]]}]}"},
       "polygon crosses itself near"},
      {{"flow=" + std::string(100, '[') + std::string(100, ']')}, "nested deeper than the limit"},
      {{"flow=&loop {type: [*loop]}"}, "an alias of a value that contains it"},
      {{"vesicles.0.points=64"}, "vesicles[0].points: unknown key"},
      {{"vesicles.0.center=[1]"}, "vesicles[0].center: expected a list of 2 numbers"},
      {{"vesicles.3.angle=1"}, "'3' is not an index below 1"},
      {{"vesicles=[{fill: {count: 1, populations: []}}]"}, "at least one entry"},
      {{"vesicles=[{center: [0, 0]}, {center: [0.1, 0.05]}]"},
       "vesicles[1]: vesicle 2 overlaps vesicle 1"},
      {{"vesicles=[{center: [0, 0]}, {center: [0, 0]}]"}, "overlaps"},
      {{"vesicles=[{center: [0, 0], perimeter: 9}, {center: [0, 0]}]"}, "overlaps"},
      {{in_couette, "vesicles.0.center=[0, 0]"}, "outside the fluid"},
      {{in_couette, "vesicles.0.center=[2.1, 0]"}, "outside the fluid"},
      {{in_couette, "flow.outer_radius=0.5"}, "must be larger than inner_radius"},
      {{in_couette, "vesicles=[{fill: {count: 400}}]"}, "400 vesicles do not fit"},
      {{"vesicles=[{fill: {count: 1, box: [0, 0, 9, 0.1]}}]"}, "do not fit"},
      {{"vesicles=[{fill: {count: 4}}]"}, "fill.box: is required without walls"},
      {{"flow={type: vortex, strength: 1}", "vesicles.0.center=[0, 0]"}, "centre of the vortex"},
      {{"flow={type: walls, walls: [{circle: {radius: 1}}, {circle: {radius: 3}}]}"},
       "must come first"},
      {{"vesicles=[{file: absent.csv}]"}, "absent.csv: cannot be read"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { config_with(each.first); }, is_refused_with(each.second));
  }
  EXPECT_THAT([] { RunConfig{Section::parse(std::string(minimal) + "time: {}", "a")}; },
              is_refused_with("given twice"));
}

TEST(Config, MangledTextIsReadOrRefusedButNeverCrashes) {
  int refused = 0;
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    std::string text = minimal;
    const std::string noise = "{}[]:,-&*!|>'\"\n\t 0e.";
    text[random.bits() % text.size()] = noise[random.bits() % noise.size()];
    try {
      EXPECT_TRUE(RunConfig(Section::parse(text, "mangled")).vesicles.shapes[0].allFinite());
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 200);
}

TEST(Fill, IsSeededAndReachesFortyFivePercent) {
  const auto fill = [](const std::string& request) {
    return config_with({in_couette, "vesicles=[{fill: " + request + "}, {center: [1.6, 0]}]"})
        .vesicles.shapes;
  };
  const std::vector<Curve> dense = fill("{area_fraction: 0.45, seed: 2}");
  EXPECT_EQ(dense.size(), 105 + 1);
  const std::vector<Barrier> walls{{circle(0, 2.2, 256), Side::inside},
                                   {circle(0, 1, 128), Side::outside}};
  EXPECT_THAT(find_approaches(dense, walls, fill_gap), testing::IsEmpty());
  EXPECT_EQ(fill("{count: 9, seed: 5}")[3][0], fill("{count: 9, seed: 5}")[3][0]);
  EXPECT_NE(fill("{count: 9, seed: 5}")[3][0], fill("{count: 9, seed: 6}")[3][0]);
}

TEST(Fill, GivesEachPopulationItsShare) {
  const Vesicles mixed =
      config_with(
          {in_couette, "vesicle.viscosity_contrast=3",
           "vesicles=[{bending_rigidity: 2, fill: {area_fraction: 0.3, populations: "
           "[{share: 3}, {share: 1, perimeter: 1.5, reduced_area: 0.9, viscosity_contrast: 8}]}}]"})
          .vesicles;
  const auto large = double(std::ranges::count(mixed.materials, Material{1.5, 0.9, 2, 8}));
  const auto small = double(std::ranges::count(mixed.materials, Material{1, 0.65, 2, 3}));
  EXPECT_EQ(large + small, mixed.shapes.size());
  EXPECT_NEAR(large, (large + small) / 4, 0.5);
  double covered = 0;
  for (std::size_t i = 0; i < mixed.shapes.size(); ++i) {
    EXPECT_NEAR(area(mixed.shapes[i]), mixed.materials[i].area(), 1e-10);
    covered += area(mixed.shapes[i]);
  }
  EXPECT_NEAR(covered / (pi * (2.2 * 2.2 - 1)), 0.3, 0.01);
  EXPECT_THAT(find_approaches(mixed.shapes, {}, fill_gap), testing::IsEmpty());
}

TEST(Config, AliasesCannotMultiplyWithoutLimit) {
  std::string text = "a0: &a0 [1, 1]\n";
  for (int k = 1; k < 40; ++k) text += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", k, k - 1);
  EXPECT_THAT([&] { Section::parse(text, "many"); },
              is_refused_with("more than the limit of 2000000 values"));
}

TEST(Config, AnAliasIsACopy) {
  const std::string text =
      "vesicles:\n"
      "  - &first {center: [0, 0], bending_rigidity: 4}\n"
      "  - {<<: *first, center: [0, 3]}\n"
      "  - {fill: {count: 1, box: [4, 0, 6, 2], populations: &kinds [{share: 1}]}}\n"
      "  - {fill: {count: 1, box: [8, 0, 11, 3], populations: *kinds}, perimeter: 2,\n"
      "     viscosity_contrast: 5}\n"
      "flow: {type: shear, rate: &rate 5}\n"
      "time: {end: *rate}\n";
  const RunConfig config(Section::parse(text, "alias.yaml", {"flow.rate=7"}));
  EXPECT_THAT(config.vesicles.materials,
              testing::ElementsAre(Material{1, 0.65, 4, 1}, Material{1, 0.65, 4, 1}, Material{},
                                   Material{2, 0.65, 1, 5}));
  EXPECT_NEAR(centroid(config.vesicles.shapes[1]).imag(), 3, 1e-12);
  EXPECT_EQ(config.end, 5);
  EXPECT_THAT([&] { RunConfig(Section::parse(text, "alias.yaml", {"time.end=-1"})); },
              is_refused_with("alias.yaml:8: time.end"));
}

TEST(Config, NothingInTheFileIsIgnored) {
  const std::string plain = minimal;
  const std::vector<std::pair<std::string, std::string>> cases{
      {plain + "---\nfluid: {viscosity: 9}\n", "a:4: a second YAML document"},
      {plain + "...\nfluid: {viscosity: 9}\n", "a:5: a second YAML document"},
      {"  solver: split\n" + plain, "a:2: a second YAML document"},
      {plain + "fluid:\n\tviscosity: 9\n", "a:5: not valid YAML: a tab"},
      {plain + "fluid:\n\u00A0\u00A0viscosity: 9\n", "no-break space"},
      {plain + "fluid:\n  viscosity:\u00A09\n", "no-break space"},
      {plain + "fluid:\u00A0{viscosity: 9}\n", "no-break space"},
      {plain + "vesicle:\n  points: 32\n\u00A0\u00A0perimeter: 2\n", "no-break space"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { RunConfig(Section::parse(each.first, "a")); }, is_refused_with(each.second));
  }
  EXPECT_EQ(RunConfig(Section::parse("---\n" + plain + "---\n# the end\n", "a")).end, 0.03);
}

TEST(Config, VesiclesThatCannotFitInMemoryAreRefusedBeforeTheyArePlaced) {
  const std::string crowd = "vesicles=[{fill: {count: 1000000, box: [0, 0, 2000, 2000]}}]";
  EXPECT_THAT(
      [&] {
        config_with({crowd, "vesicle.points=512", "solver=implicit", "time.step=1e-4"});
      },
      is_refused_with("need at least 34.1 TB of memory, and the limit here is"));
  EXPECT_THAT(
      [&] {
        config_with({crowd, "vesicle.points=512"});
      },
      is_refused_with("need at least 4.19 TB"));
}

}  // namespace
}  // namespace mlarm
