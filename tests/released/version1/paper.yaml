model: paper
vesicles: [{center: [1.6, 0], angle: 90}, {center: [0, 1.3]}]
flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100, wall_points: 128}
time: {end: 0.004, save_every: 0.001}
