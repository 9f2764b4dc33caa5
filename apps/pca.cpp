#include "training/pca.hpp"

#include "apps/program.hpp"
#include "training/surface_basis.hpp"

static int command(int argc, char** argv) {
  using namespace mlarm;
  Program program("pca", "Fits the shape basis of a data set, and starts a model folder with it.",
                  "  pca\n  pca --data work/data.h5 --model work/model --modes 32");
  std::string data = "work/data.h5";
  std::string model = "work/model";
  Index modes = 16;
  bool overwrite = false;
  program.add_option("--data", data, "The data set from datagen")->capture_default_str();
  program.add_option("--model", model, "The model folder")->capture_default_str();
  program.add_option("--modes", modes, "PCA modes of a paper model; the paper uses 16 and 32")
      ->check(CLI::Range(2, 64))
      ->capture_default_str();
  program.add_flag("--overwrite", overwrite, "Replace an existing model; its networks are void");
  return program.run(argc, argv, [&] {
    if (space::Lessons::are_in(data))
      return start_surface_model(read_lessons(data), ModelFolder(model), overwrite);
    start_model(DataSet(data), ModelFolder(model), modes, overwrite);
  });
}

int main(int argc, char** argv) { return mlarm::exit_status_of(command, argc, argv); }
