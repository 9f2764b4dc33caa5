# Three vesicles in the Couette device.
vesicles:
  - {center: [1.6, 0], angle: 90}
  - {center: [0, 1.3]}
  - {center: [-1.95, 0], angle: 90}
flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}
time: {end: 0.01, step: 1e-4}
