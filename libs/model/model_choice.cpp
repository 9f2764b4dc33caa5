#include "model/model_choice.hpp"

#include "storage/resources.hpp"
#include "support/error.hpp"

namespace mlarm {

ModelFolder find_model(const RunSettings& settings) {
  const std::string& name = settings.model;
  if (name == "fast" || name == "paper") return ModelFolder(data_folder() / "models" / name);
  for (const Path& folder : {settings.model_base / name, Path(name)}) {
    if (std::filesystem::is_directory(folder)) return ModelFolder(folder);
  }
  if (name == "paper16" || name == "block") return ModelFolder(data_folder() / "models" / name);
  throw KeyError(
      "model",
      fmt::format("'{}' is neither a shipped model (fast, block, paper, paper16) nor a folder",
                  name));
}

bool names_block_model(const RunSettings& settings) {
  if (settings.solver != Solver::mlarm || settings.model == "fast") return false;
  try {
    return find_model(settings).manifest().kind == "block";
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace mlarm
