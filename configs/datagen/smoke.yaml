# A small data set, to try the pipeline in seconds. Its networks are not fit for use.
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
