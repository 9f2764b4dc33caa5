#pragma once

#include <mutex>

#include "model/manifest.hpp"
#include "training/fitting.hpp"

// The paper's networks have batch normalisation and leaky ReLU. They are fitted to the squared
// error by SGD, with momentum 0.9 and batches of 256, at a rate of 5e-4 and after ten epochs a
// fifth of that. They stop after 20 epochs, or after 4 without 1 % of progress on the held-out
// shapes. Unlike in the paper's text, inputs have zero mean and unit deviation, the last layer is
// linear, and the loss is squared.
//
// The other networks have three hidden layers with SiLU, and a linear skip. They are fitted to the
// error relative to the label by SOAP, in batches of 512, for a fixed number of epochs. The rate
// rises to 4e-3, and then falls linearly to 0.

namespace mlarm {

/// What every network of one model is trained from. Threads may share it.
class Corpus {
 public:
  Corpus(const DataSet& data, PcaBasis pca);

  Rows labels(const LabelLayout& layout, std::size_t slice) const;

  double reduced_area() const { return data_.reduced_area(); }

  const PcaBasis basis;
  const Rows coefficients;  ///< of every shape
  const std::vector<Index> training;
  const std::vector<Index> held_out;

 private:
  const DataSet& data_;
  mutable std::mutex file_mutex_;
};

/// A network that takes PCA coefficients and gives labels, with its record (but for the checksum).
struct TrainedNetwork {
  Network network;
  NetworkRecord record;
};

/// How one network of a model is made.
struct Recipe {
  std::string name;
  std::int64_t epochs;  ///< unless the user gives a number
  std::function<TrainedNetwork(const Corpus&, const FitOptions&)> train;
};

/// The networks of `family` (rmlp, vmlp, smlp, tmlp, fast or block): that of `mode`, or all if it
/// is 0.
std::vector<Recipe> recipes_for(const std::string& family, int mode);

}  // namespace mlarm
