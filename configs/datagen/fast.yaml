# The library and labels of models/fast: dense flow, and lone vesicles in random Stokes flows.
labels: fast
seed: 1
reduced_area: 0.65
min_distance: 3e-4
roughened: 0.4
couette:
  shapes: 30000
  share: 0.25
  vesicles: 81
  runs: 2
  points: 48
  step: 2e-4
  steps_per_frame: 2
  frames_per_stretch: 20
random_flows:
  shapes: 45000
  least_capillary: 0.03
  most_capillary: 10
