# The library and labels of models/paper: dense Couette flow at 35 % area fraction.
labels: paper
seed: 1
reduced_area: 0.65
min_distance: 5e-4
couette:
  shapes: 100000
  vesicles: 81
  runs: 2
  points: 48
  step: 2e-4
  steps_per_frame: 2
  frames_per_stretch: 20
