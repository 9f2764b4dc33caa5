# The library and labels of models/block, which serves error control.
labels: block
seed: 1
reduced_area: [0.5, 0.98]
viscosity_contrast: [0.2, 10]
min_distance: 3e-4
roughened: 0.2
couette:
  shapes: 8000
  share: 0.5
  vesicles: 66
  runs: 2
  points: 32
  step: 2e-4
  steps_per_frame: 4
  frames_per_stretch: 8
random_flows:
  shapes: 32000
  least_capillary: 0.03
  most_capillary: 20
