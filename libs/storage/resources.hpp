#pragma once

#include <string>
#include <vector>

#include "storage/files.hpp"

namespace mlarm {

/// The folder that holds `models/` and the plotting tools. It is the first of: the environment's
/// MLARM_DATA_DIR; `../share/mlarm` from the executable; that of the installed package which the
/// program was built against; and the checkout.
Path data_folder();

/// Records the third of those.
bool set_installed_data_folder(const char* folder);

#ifdef MLARM_INSTALLED_DATA  // find_package(mlarm) defines it
inline const bool installed_data_folder_is_set = set_installed_data_folder(MLARM_INSTALLED_DATA);
#endif

/// Runs a script of `figures/` with the environment's MLARM_PYTHON, or else with the Python that
/// the build found. No shell reads the arguments. Returns its exit status.
int run_plotting_tool(const std::string& script, std::vector<std::string> arguments);

}  // namespace mlarm
