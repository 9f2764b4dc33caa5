# 47 vesicles (20 % of the area) that start at random, for 24 turns of the inner cylinder.
model: paper
numerics: {interaction_points: 32}
vesicles: [{fill: {count: 47, seed: 1}}]
flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100, wall_points: 192}
time: {end: 1.512, step: 1e-4, save_every: 0.0063}
