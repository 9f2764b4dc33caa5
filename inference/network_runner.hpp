#pragma once

#include <functional>
#include <string>

#include "model/manifest.hpp"

namespace mlarm {

/// Runs a network on a batch, one sample to a row. It may be called from several threads at once.
using NetworkRunner = std::function<Rows(const Rows&)>;

/// Our own vectorised kernel. For networks this small it spares Torch's cost per call.
NetworkRunner cpu_runner(const Network& network);

/// A model folder, opened for a run.
struct Model {
  /// Refuses a damaged manifest or basis.
  Model(ModelFolder where, bool on_cuda);

  /// Loads the TorchScript module of this name. Refuses one that is missing, damaged, or of other
  /// sizes than these.
  NetworkRunner runner(const std::string& name, Index inputs, Index outputs) const;

  ModelFolder folder;
  Manifest manifest;
  PcaBasis basis;
  bool cuda;
};

}  // namespace mlarm
