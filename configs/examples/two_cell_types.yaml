# Two cells of one size and stiffness start a row apart in a pillar array. The first is as viscous
# inside as out, and the second ten times as viscous.
vesicles:
  - {center: [-3.84, -1.5], viscosity_contrast: 1}
  - {center: [-3.84, -0.22], viscosity_contrast: 10}
flow:
  type: channel
  length: 7.68
  width: 7.68
  flow_rate: 300
  pillars: {radius: 0.41, spacing: 1.28, shift: 0.16667}
time: {end: 0.4, save_every: 0.002}
