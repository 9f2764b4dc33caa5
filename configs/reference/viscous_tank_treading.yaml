# One vesicle in shear, twice as viscous inside. It settles near 13 degrees and tank-treads.
vesicles: [{center: [0, 0], viscosity_contrast: 2}]
flow: {type: shear, rate: 500}
time: {end: 0.02, step: 1e-4, save_every: 0.01}
