#include "storage/resources.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <system_error>

#include "storage/host.hpp"

namespace mlarm {
namespace {

const char* installed_data = "";

}  // namespace

bool set_installed_data_folder(const char* folder) {
  installed_data = folder;
  return true;
}

Path data_folder() {
  if (const char* given = std::getenv("MLARM_DATA_DIR")) return given;
  if (!host().data_folder.empty()) return host().data_folder;
  std::error_code ignored;
  const Path prefix =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  for (const Path& folder : {prefix / "share/mlarm", Path(installed_data)}) {
    if (!folder.empty() && std::filesystem::is_directory(folder / "models", ignored)) return folder;
  }
  return MLARM_CHECKOUT;
}

int run_plotting_tool(const std::string& script, std::vector<std::string> arguments) {
  if (host().plot) return host().plot(script, arguments);
  const char* given = std::getenv("MLARM_PYTHON");
  const std::string python = given != nullptr                        ? given
                             : access(MLARM_BUILD_PYTHON, X_OK) == 0 ? MLARM_BUILD_PYTHON
                                                                     : "python3";
  arguments.insert(arguments.begin(),
                   {python, "-B", (data_folder() / "figures" / script).string()});
  std::vector<char*> words(arguments.size() + 1);
  for (std::size_t k = 0; k < arguments.size(); ++k) words[k] = arguments[k].data();
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, words[0], nullptr, nullptr, words.data(), environ)) {
    throw std::system_error(
        error, std::generic_category(),
        "cannot start " + python + "; set MLARM_PYTHON to a Python with matplotlib and h5py");
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

}  // namespace mlarm
