#include "apps/program.hpp"
#include "datagen/ranks.hpp"

static int command(int argc, char** argv) {
  using namespace mlarm;
  Program program(
      "datagen", "Builds a library of shapes and labels it for training.",
      "  datagen configs/datagen/smoke.yaml\n"
      "  datagen configs/datagen/paper.yaml --set reduced_area=0.8 --out work/round.h5\n"
      "  srun -n 8 datagen configs/datagen/fast.yaml --set couette.runs=8   (or mpirun)\n"
      "  datagen configs/datagen/fast.yaml --shard 3/16   (for 0 to 15, and then --merge 16)");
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
  constexpr int most_shards = 100'000;
  std::vector<int> shard;
  int merged = 0;
  CLI::Option* shard_option =
      program.add_option("--shard", shard, "Do only share I of N, counted from 0")
          ->delimiter('/')
          ->transform(without_leading_zeros)
          ->type_name("I/N")
          ->allow_extra_args(false);
  program.add_option("--merge", merged, "Write the data set from this many finished shards")
      ->check(CLI::Range(1, most_shards))
      ->excludes(shard_option);
  bool plan = false;
  program.add_flag("--plan", plan, "Only print the kind of labels, and the range of reduced area");
  return program.run(argc, argv, [&] {
    const DatagenSettings settings(Section::load(config, overrides));
    if (plan) {
      return fmt::print("{},{:.9g},{:.9g}\n", settings.kind,
                        settings.reduced_area - settings.reduced_area_spread,
                        settings.reduced_area + settings.reduced_area_spread);
    }
    const DatagenOutput output{out, overwrite, parts};
    if (merged > 0) return merge_shards(settings, output, merged);
    if (shard_option->count() == 0) {
      return (started_as_rank() ? generate_on_ranks : generate_data_set)(settings, output);
    }
    if (shard.size() != 2 || shard[0] < 0 || shard[0] >= shard[1] || shard[1] > most_shards) {
      throw InputError("--shard: must be I/N, with 0 ≤ I < N ≤ {}", most_shards);
    }
    generate_shard(settings, output, {std::size_t(shard[0]), std::size_t(shard[1])});
  });
}

int main(int argc, char** argv) { return mlarm::exit_status_of(command, argc, argv); }
