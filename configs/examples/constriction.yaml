# Cells squeeze through a throat that is narrower than they are long, and come round again.
vesicles: [{fill: {count: 6, seed: 1}}]
flow:
  type: channel
  length: 3
  width: 0.8
  flow_rate: 20
  constriction: {width: 0.3, length: 0.8}
time: {end: 0.2, save_every: 0.002}
