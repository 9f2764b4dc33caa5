#include "training/trainer.hpp"

#include <fmt/format.h>

#include <fstream>
#include <numeric>

#include "model/surface_network.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"
#include "support/progress.hpp"
#include "training/pca.hpp"
#include "training/recipes.hpp"
#include "training/surface_basis.hpp"
#include "training/surface_fit.hpp"

namespace mlarm {
namespace {

void check_request(const Path& data, const std::string& kind, const TrainRequest& request) {
  const std::string wanted = request.family.ends_with("mlp") ? "paper" : request.family;
  if (wanted != "all" && wanted != kind) {
    throw InputError(
        "{} holds labels for the {} model, not for --net {}; make those with: "
        "datagen configs/datagen/{}.yaml",
        data.string(), kind, request.family, wanted);
  }
  if (request.mode != 0 && (wanted == "all" || wanted == "surface"))
    throw InputError("--mode needs --net rmlp, vmlp, tmlp or fast");
}

Manifest manifest_for(const Path& data, const std::string& checksum, const ModelFolder& folder) {
  Manifest manifest = folder.manifest();
  if (manifest.data_checksum != checksum) {
    throw InputError(
        "the basis of {} was fitted on other data than {}; run pca on this data, with "
        "another --model or with --overwrite",
        folder.path().string(), data.string());
  }
  return manifest;
}

std::vector<Recipe> requested_recipes(const DataSet& data, const TrainRequest& request) {
  check_request(data.path(), data.kind(), request);
  if (request.family != "all") return recipes_for(request.family, request.mode);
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
}

void print_error(const Path& path, const NetworkRecord& record) {
  fmt::print("{}: held-out error {:.3g} % (rms), {:.3g} % (median) after {} epochs\n",
             path.string(), 100 * record.rms_error, 100 * record.median_error, record.epochs);
}

}  // namespace

void train_networks(const DataSet& data, const ModelFolder& folder, const TrainRequest& request) {
  std::vector<Recipe> recipes = requested_recipes(data, request);
  const int threads = thread_count();
  prepare_torch(1, request.cuda);  // these networks are too small to share among threads
  if (data.kind() != "paper" && !folder.exists()) start_model(data, folder, 0, false);
  const Manifest manifest = manifest_for(data.path(), data.checksum(), folder);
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
    const TrainedNetwork trained = recipes[j].train(corpus, options);
    store(folder, manifest, recipes[j].name, trained);
    print_error(folder.network_file(recipes[j].name), trained.record);
    std::filesystem::remove(options.checkpoint);
    report(1);
  });
}

void train_surface_model(const Path& data, const ModelFolder& folder, const TrainRequest& request) {
  constexpr std::int64_t usual_epochs = 12;
  check_request(data, "surface", request);
  prepare_torch(1, request.cuda);
  const space::Lessons lessons = read_lessons(data);
  if (!folder.exists()) start_surface_model(lessons, folder, false);
  const Manifest manifest = manifest_for(data, lessons.checksum, folder);
  const std::vector<std::string> names = surface::network_names();
  const FileLock lock(folder.network_file(names[0]));
  Progress progress("training");
  FitOptions options{
      request.epochs > 0 ? request.epochs : usual_epochs, std::uint64_t(request.seed), request.cuda,
      [&](double done) { progress.update(done); }, folder.path() / "surface.checkpoint"};
  const auto is_trained = [&](const std::string& name) {
    return manifest.networks.contains(name) && std::filesystem::exists(folder.network_file(name));
  };
  if (!request.overwrite && std::ranges::all_of(names, is_trained) &&
      !std::filesystem::exists(options.checkpoint))
    return prepare_output(folder.network_file(names[0]), request.resume);
  std::ofstream(options.checkpoint, std::ios::app).close();  // it marks old networks as due
  options.job_key = fmt::format("{} {} {} {}", manifest.data_checksum, manifest.basis_sha256,
                                options.epochs, options.seed);
  const std::vector<TrainedNetwork> trained = fit_surface_networks(
      lessons, surface::whitening(folder.basis(manifest), manifest.input_scale), options);
  for (std::size_t k = 0; k < names.size(); ++k) store(folder, manifest, names[k], trained[k]);
  std::filesystem::remove(options.checkpoint);
  print_error(folder.path(), trained[0].record);
}

}  // namespace mlarm
