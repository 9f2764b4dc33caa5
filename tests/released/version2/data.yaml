labels: block
min_distance: 1e-5
reduced_area: [0.6, 0.9]
couette: {shapes: 40, vesicles: 2, runs: 1, points: 32, frames_per_stretch: 3, steps_per_frame: 5}
