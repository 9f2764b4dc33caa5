# The inner cylinder is off centre, so an eddy forms in the wide side of the gap.
vesicles: [{fill: {count: 12, seed: 1}}]
flow:
  type: walls
  walls:
    - {circle: {radius: 1.6}}
    - {circle: {center: [0.45, 0], radius: 0.7}, angular_velocity: 100}
time: {end: 0.2, save_every: 0.002}
