#include "training/trainer.hpp"

#include <fmt/format.h>

#include <fstream>
#include <numeric>

#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"
#include "training/pca.hpp"
#include "training/recipes.hpp"

namespace mlarm {
namespace {

std::vector<Recipe> requested_recipes(const DataSet& data, const TrainRequest& request) {
  if (request.family != "all") {
    const std::string wanted = request.family.ends_with("mlp") ? "paper" : request.family;
    if (wanted != data.kind()) {
      throw InputError(
          "{} holds labels for the {} model, not for --net {}; make those with: "
          "datagen configs/datagen/{}.yaml",
          data.path().string(), data.kind(), request.family, wanted);
    }
    return recipes_for(request.family, request.mode);
  }
  if (request.mode != 0) throw InputError("--mode needs --net rmlp, vmlp, tmlp or fast");
  if (data.kind() != "paper") return recipes_for(data.kind(), 0);
  std::vector<Recipe> all;
  for (const char* family : {"smlp", "rmlp", "vmlp", "tmlp"}) {
    std::ranges::move(recipes_for(family, 0), std::back_inserter(all));
  }
  return all;
}

void store(const ModelFolder& folder, const Manifest& trained_for, const std::string& name,
           TrainedNetwork trained) {
  folder.update([&](Manifest& manifest) {
    if (manifest.basis_sha256 != trained_for.basis_sha256) {
      throw std::runtime_error(fmt::format("the basis of {} was replaced while {} was training",
                                           folder.path().string(), name));
    }
    const std::string bytes = to_torchscript(trained.network);
    write_text(folder.network_file(name), bytes);
    trained.record.sha256 = sha256(bytes);
    manifest.networks[name] = trained.record;
  });
  fmt::print("{}: held-out error {:.3g} % (rms), {:.3g} % (median) after {} epochs\n",
             folder.network_file(name).string(), 100 * trained.record.rms_error,
             100 * trained.record.median_error, trained.record.epochs);
}

}  // namespace

void train_networks(const DataSet& data, const ModelFolder& folder, const TrainRequest& request) {
  std::vector<Recipe> recipes = requested_recipes(data, request);
  const int threads = thread_count();
  prepare_torch(1, request.cuda);  // these networks are too small to share among threads
  if (data.kind() != "paper" && !folder.exists()) start_model(data, folder, 0, false);
  const Manifest manifest = folder.manifest();
  if (manifest.data_checksum != data.checksum()) {
    throw InputError(
        "the basis of {} was fitted on other data than {}; run pca on this data, with "
        "another --model or with --overwrite",
        folder.path().string(), data.path().string());
  }
  const Path first = folder.network_file(recipes[0].name);
  const auto checkpoint_of = [&](const Recipe& recipe) {
    return folder.path() / (recipe.name + ".checkpoint");
  };
  const std::size_t kept = std::erase_if(recipes, [&](const Recipe& recipe) {
    return !request.overwrite && manifest.networks.contains(recipe.name) &&
           std::filesystem::exists(folder.network_file(recipe.name)) &&
           !std::filesystem::exists(checkpoint_of(recipe));
  });
  if (recipes.empty() && !request.resume) prepare_output(first, false);
  for (const Recipe& recipe : recipes) {  // an empty one marks an old network as due to be replaced
    if (request.overwrite) std::ofstream(checkpoint_of(recipe), std::ios::app).close();
  }
  if (kept > 0) fmt::print("keeping {} networks that are trained already\n", kept);

  const Corpus corpus(data, folder.basis(manifest));
  Progress progress("training");
  std::vector<double> done(recipes.size());
  std::mutex progress_mutex;
  set_thread_count(threads);  // Torch changed OpenMP's count
  parallel_for(recipes.size(), [&](std::size_t j) {
    prepare_torch(1, request.cuda);
    const auto report = [&](double share) {
      const std::scoped_lock lock(progress_mutex);
      done[j] = share;
      progress.update(std::reduce(done.begin(), done.end()) / double(done.size()));
    };
    const FileLock lock(folder.network_file(recipes[j].name));
    FitOptions options{request.epochs > 0 ? request.epochs : recipes[j].epochs,
                       std::uint64_t(request.seed), request.cuda, report,
                       checkpoint_of(recipes[j])};
    options.job_key = fmt::format("{} {} {} {} {}", manifest.data_checksum, manifest.basis_sha256,
                                  recipes[j].name, options.epochs, options.seed);
    store(folder, manifest, recipes[j].name, recipes[j].train(corpus, options));
    std::filesystem::remove(options.checkpoint);
    report(1);
  });
}

}  // namespace mlarm
