#pragma once

#include <string>

#include "model/data_set.hpp"
#include "particle/material.hpp"
#include "storage/section.hpp"

namespace mlarm {

/// Shapes from dense flow in the paper's Couette device.
struct CouetteSettings {
  std::size_t shapes = 0;
  std::int64_t vesicles = 0;
  double share = 0;      ///< of the shapes that a run passes through, picked at random
  std::size_t runs = 0;  ///< independent starts, which run side by side
  Index points = 0;
  double step = 0;
  std::int64_t steps_per_frame = 0;
  std::int64_t frames_per_stretch = 0;
  std::string key;  ///< a hash of all that decides the trajectories
};

struct RandomFlowSettings {
  std::size_t shapes = 0;
  double least_capillary = 0;
  double most_capillary = 0;
};

/// Lone red cells and capsules, in three dimensions.
struct SurfaceSettings {
  std::size_t runs = 0;
  Index highest_degree = 0;
  double most_strain = 0;
};

/// The configuration of `datagen`, checked. configs/datagen/smoke.yaml describes the keys.
struct DatagenSettings {
  explicit DatagenSettings(const Section& root);

  std::string kind;
  Labeller labeller;
  std::uint64_t seed = 0;
  double reduced_area = 0;
  double min_distance = 0;
  double roughened = 0;  ///< the share of shapes that get random short waves
  CouetteSettings couette;
  RandomFlowSettings random_flows;
  std::vector<Path> flagged_runs;  ///< run files whose flagged shapes join the library
  Section source;
  double reduced_area_spread = 0;  ///< on either side of `reduced_area`
  double least_contrast = 1;       ///< of the vesicles in the flows; the labels have none
  double most_contrast = 1;
  SurfaceSettings surfaces;  ///< for the kind `surface`, which uses only these and the seed

  /// Whether the vesicles are of many kinds.
  bool is_mixed() const {
    return reduced_area_spread > 0 || least_contrast != 1 || most_contrast != 1;
  }

  /// The kind at these places, from 0 to 1, of the ranges of reduced area and of contrast.
  Material material_at(double area_place, double contrast_place) const;

  /// All that decides the kinds, as text.
  std::string kinds_key() const;
};

}  // namespace mlarm
