#pragma once

#include <string>

#include "model/network.hpp"
#include "model/pca_basis.hpp"

// The part of training that runs on Torch. No Torch type appears here, which keeps the files that
// include its headers few.

namespace mlarm {

/// Inputs of about unit size, and the targets to fit.
struct Samples {
  Rows inputs;
  Rows targets;
};

struct FitOptions {
  std::int64_t epochs = 0;
  std::uint64_t seed = 0;
  bool cuda = false;
  std::function<void(double)> report = [](double /*done*/) {};
  Path checkpoint = {};      ///< where the fit keeps its state, if anywhere
  std::string job_key = {};  ///< all that decides the fit; another job's state is not used
};

struct Fitted {
  Network network;
  std::int64_t epochs = 0;
};

/// Sets Torch's threads to `threads`. Throws InputError if `cuda` is asked for and not usable.
void prepare_torch(int threads, bool cuda);

/// The paper's recipe: linear layers of `widths`, each but the last followed by batch normalisation
/// and a leaky ReLU; SGD with momentum on minibatches of 256, at a rate of 5e-4 that drops to a
/// fifth after half the epochs. It stops early when the error on `validation` stagnates, and
/// returns the best epoch's network.
Fitted fit_paper_network(const Samples& training, const Samples& validation,
                         const std::vector<Index>& widths, const FitOptions& options);

struct SymmetricDesign {
  Parities inputs;
  Parities outputs;
  Index width = 0;  ///< a multiple of 4
  int depth = 0;    ///< hidden layers
  /// The loss is the mean of |error|/(|target| + floor), which cares for small targets too.
  float floor = 0;
};

/// A SiLU network with a linear skip whose weights are tied so that it commutes exactly with the
/// mirror image and the half turn.
Fitted fit_symmetric_network(const Samples& training, const SymmetricDesign& design,
                             const FitOptions& options);

/// The bytes of a TorchScript module whose `forward` is the network.
std::string to_torchscript(const Network& network);

}  // namespace mlarm
