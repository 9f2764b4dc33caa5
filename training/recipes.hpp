#pragma once

#include <mutex>

#include "model/manifest.hpp"
#include "training/fitting.hpp"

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
