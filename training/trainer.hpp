#pragma once

#include "model/manifest.hpp"

namespace mlarm {

struct TrainRequest {
  std::string family;       ///< rmlp, vmlp, smlp, tmlp, fast, block, surface, or all
  int mode = 0;             ///< 0 for every mode
  std::int64_t epochs = 0;  ///< 0 for each network's own number
  std::int64_t seed = 1;
  bool cuda = false;
  bool overwrite = false;  ///< otherwise networks that exist are passed over
  bool resume = false;     ///< it is no fault if all exist already
};

/// Trains networks into a model folder, one on each thread. One that was stopped goes on from
/// NAME.checkpoint there.
void train_networks(const DataSet& data, const ModelFolder& folder, const TrainRequest& request);

/// The same for a data set of three dimensions, whose networks train together on one thread.
void train_surface_model(const Path& data, const ModelFolder& folder, const TrainRequest& request);

}  // namespace mlarm
