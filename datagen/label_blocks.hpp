#pragma once

#include <unordered_map>

#include "datagen/settings.hpp"

namespace mlarm {

/// Labels that other processes have computed, by the digest of their shape.
class KnownLabels {
 public:
  /// Takes in a block that `LabelBlocks` wrote.
  void add(const Path& block);

  struct Place {
    std::size_t block;
    std::size_t row;
  };

  std::vector<Path> blocks;
  std::unordered_map<std::int64_t, Place> places;
};

/// The labels of a library, block by block, in files that appear only when whole. A shape's labels
/// depend on the shape and the seed alone, so any process may compute them.
class LabelBlocks {
 public:
  static constexpr std::size_t block_shapes = 512;  // labelled, stored and checksummed together

  /// `settings` and `shapes` must outlive this object.
  LabelBlocks(const DatagenSettings& settings, const std::vector<Curve>& shapes, Path parts);

  /// Of the settings and the shapes, which decide the labels.
  const std::string& checksum() const { return checksum_; }

  std::vector<Path> paths() const;

  /// Returns how many shapes' labels it took from `known`.
  std::size_t compute_missing(const KnownLabels& known = {}) const;

  void copy_into(Hdf5File& file) const;

 private:
  std::size_t size(std::size_t first) const {
    return std::min(block_shapes, shapes_.size() - first);
  }
  Path path(std::size_t first) const;
  std::size_t compute(std::size_t first, const KnownLabels& known, const Path& target) const;

  const DatagenSettings& settings_;
  const std::vector<Curve>& shapes_;
  Path parts_;
  std::string checksum_;
  std::vector<std::int64_t> digests_;
};

}  // namespace mlarm
