# One vesicle in shear. studies/phase_diagram.py sweeps its reduced area and viscosity contrast.
vesicle: {reduced_area: 0.65, viscosity_contrast: 1}
vesicles: [{center: [0, 0]}]
flow: {type: shear, rate: 500}
time: {end: 0.2, step: 1e-4, save_every: 1e-3}
