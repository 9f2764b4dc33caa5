# One vesicle in shear, eight times as viscous inside. It tumbles.
vesicles: [{center: [0, 0], viscosity_contrast: 8}]
flow: {type: shear, rate: 500}
time: {end: 0.02, step: 1e-4, save_every: 0.01}
