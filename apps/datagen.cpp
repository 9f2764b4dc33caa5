#include "apps/program.hpp"
#include "datagen/generate.hpp"

static int command(int argc, char** argv) {
  using namespace mlarm;
  Program program(
      "datagen", "Builds a library of vesicle shapes and labels it for training.",
      "  datagen configs/datagen/smoke.yaml\n"
      "  datagen configs/datagen/paper.yaml --set reduced_area=0.8 --out work/round.h5");
  std::string config;
  std::string out = "work/data.h5";
  std::string parts;
  std::vector<std::string> overrides;
  bool overwrite = false;
  program.add_option("CONFIG", config, "A YAML file; see docs/training.md")->required();
  program.add_option("--out", out, "The data set to write")->capture_default_str();
  program.add_set_option(overrides);
  program.add_option("--parts", parts, "A folder that keeps the trajectories for other data sets");
  program.add_flag("--overwrite", overwrite, "Replace an existing data set");
  program.add_flag("--resume")->description("Implied: the same command goes on where it stopped");
  return program.run(argc, argv, [&] {
    generate_data_set(DatagenSettings(Section::load(config, overrides)), {out, overwrite, parts});
  });
}

int main(int argc, char** argv) { return mlarm::exit_status_of(command, argc, argv); }
