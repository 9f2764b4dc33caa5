# Deterministic lateral displacement: each column of pillars is a sixth of a spacing higher.
vesicles: [{center: [-2.65, -0.3]}, {center: [-2.65, 0.45]}]
flow:
  type: channel
  length: 4.8
  width: 3.2
  flow_rate: 100
  pillars: {radius: 0.22, spacing: 0.8, shift: 0.1667}
time: {end: 0.2, save_every: 0.002}
