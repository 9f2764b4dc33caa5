# 47 vesicles (20 % of the area) between two cylinders, for 24 turns of the inner one.
# It runs the scheme with fixed steps. examples/couette.yaml is the same with error control.
solver: mlarm
model: fast
vesicles:
  - fill: {count: 47, seed: 1}
flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}
time: {end: 1.508, step: 1e-4, save_every: 0.004}
