fluid: {viscosity: 1.2e-3}
vesicles: [{center: [0, 0], perimeter: 19.5, reduced_area: 0.7, bending_rigidity: 0.2, viscosity_contrast: 2}]
flow: {type: shear, rate: {mean: 20, amplitude: 5, period: 0.1}}
time: {end: 0.1, save_every: 0.025}
