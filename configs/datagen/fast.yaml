# The library and labels of models/fast: dense flow, and lone vesicles in random Stokes flows.
labels: fast
seed: 1
reduced_area: [0.55, 0.95]
viscosity_contrast: [0.2, 10]
min_distance: 3e-4
roughened: 0.4
couette:
  shapes: 26000
  share: 0.5
  vesicles: 70
  runs: 2
  points: 32
  step: 2e-4
  steps_per_frame: 3
  frames_per_stretch: 16
random_flows:
  shapes: 49000
  least_capillary: 0.03
  most_capillary: 10
