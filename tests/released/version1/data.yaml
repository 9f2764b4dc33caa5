labels: fast
min_distance: 1e-5
couette: {shapes: 60, vesicles: 2, runs: 1, points: 32, frames_per_stretch: 3, steps_per_frame: 5}
