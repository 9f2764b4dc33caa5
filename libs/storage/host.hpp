#pragma once

// Internal: this header may change in any release.

#include <complex>
#include <functional>

#include "storage/section.hpp"

namespace mlarm {

/// What the Python package supplies, when mlarm runs within it. It is set once, before any run.
struct Host {
  using Outlines = std::vector<std::vector<std::complex<double>>>;

  Path data_folder;
  /// See `run_plotting_tool`.
  std::function<int(const std::string& script, const std::vector<std::string>& arguments)> plot;
  /// The outlines of the `file` of a config's entry, if that is a drawing or an image.
  std::function<std::optional<Outlines>(const Section& entry, bool walls)> read_outlines;
  /// Takes, or gives back, the reentrant lock of another user of HDF5 in this process.
  std::function<void(bool take)> lock_hdf5;
};

inline Host& host() {
  static Host only;
  return only;
}

}  // namespace mlarm
