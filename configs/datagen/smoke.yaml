# A small data set, to try the pipeline in seconds. Its networks are not fit for use.
#
# The keys of `datagen`, with their defaults:
#   labels                   block, fast or paper; it is required
#   seed (1)                 of all random choices
#   reduced_area (0.65)      one value, or for block and fast a range [least, most]
#   viscosity_contrast (1)   one value or a range; it only gives more varied shapes
#   min_distance (1e-3)      the least Hausdorff distance between shapes, in perimeters
#   roughened (0)            the share of shapes that get random short waves, to learn to damp them
#   flagged                  a list of {run: FILE}, whose exact steps give more shapes
#   couette:                 dense flow in the paper's Couette device
#     shapes (0)
#     vesicles (81), points (48), step (2e-4)
#     runs (2)                 independent starts; at most this many threads work on them
#     steps_per_frame (2)      between two samples
#     frames_per_stretch (20)  the samples in one piece of a run
#     share (1)                of the sampled shapes to use, picked at random
#   random_flows:            lone vesicles in random cubic Stokes flows
#     shapes (0)
#     least_capillary (0.03), most_capillary (10)
labels: paper
seed: 1
min_distance: 5e-4
couette:
  shapes: 1200
  vesicles: 20
  runs: 2
  points: 32
  step: 2e-4
  steps_per_frame: 2
  frames_per_stretch: 8
