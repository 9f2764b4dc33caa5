#include "apps/program.hpp"
#include "space/runfile/lessons.hpp"
#include "training/trainer.hpp"

static int command(int argc, char** argv) {
  using namespace mlarm;
  Program program("train",
                  "Trains networks into a model folder. Several jobs may share one folder.",
                  "  train --net vmlp --mode 7\n"
                  "  train --net all --data work/data.h5 --model work/model");
  std::string data = "work/data.h5";
  std::string model = "work/model";
  TrainRequest request;
  program.add_option("--net", request.family, "Which networks to train")
      ->required()
      ->transform(CLI::IsMember({"rmlp", "vmlp", "smlp", "tmlp", "fast", "block", "surface", "all"},
                                CLI::ignore_case));
  program
      .add_option("--mode", request.mode,
                  "The Fourier mode, the R-MLP's step, or one of the fast networks (default: all)")
      ->check(CLI::Range(1, 24));
  program.add_option("--data", data, "The data set from datagen")->capture_default_str();
  program.add_option("--model", model, "The model folder from pca")->capture_default_str();
  program.add_option("--epochs", request.epochs, "Passes over the data (default: by network)")
      ->check(CLI::Range(1, 1'000'000));
  program.add_option("--seed", request.seed, "Of the first weights and the shuffling")
      ->check(CLI::Range(0, 1'000'000'000))
      ->capture_default_str();
  program.add_device_option(request.cuda);
  program.add_flag("--overwrite", request.overwrite, "Train again networks that exist");
  program.add_flag("--resume", request.resume, "Finish what a stopped job left, if anything");
  return program.run(argc, argv, [&] {
    if (space::Lessons::are_in(data)) return train_surface_model(data, ModelFolder(model), request);
    train_networks(DataSet(data), ModelFolder(model), request);
  });
}

int main(int argc, char** argv) { return mlarm::exit_status_of(command, argc, argv); }
