# Two cells of one size and stiffness in a pillar array. The first is as viscous inside as out, and
# the second ten times as viscous.
vesicles:
  - {center: [-4.1, -1.35], viscosity_contrast: 1}
  - {center: [-1.28, -0.95], viscosity_contrast: 10}
flow:
  type: channel
  length: 7.68
  width: 6.4
  flow_rate: 200
  pillars: {radius: 0.385, spacing: 1.28, shift: 0.16667}
time: {end: 0.35, save_every: 0.002}
