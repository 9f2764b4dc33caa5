solver: implicit
vesicles: [{center: [-0.35, 0.06]}, {center: [0.35, -0.06], viscosity_contrast: 2}]
flow: {type: shear, rate: 500}
time: {end: 0.01, step: 1e-5, save_every: 0.005}
