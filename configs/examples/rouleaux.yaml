# Red cells that stick to each other with 0.24 µJ/m², in bulk shear.
# Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1.2e-3}
vesicle: {perimeter: 19.5, reduced_area: 0.6, bending_rigidity: 0.2, viscosity_contrast: 5}
vesicles: [{fill: {area_fraction: 0.25, seed: 1}}]
adhesion: {strength: 0.1, range: 0.5}   # flat membranes gain 4.84 · strength · range
flow: {type: periodic_cell, cell: [30, 30], shear_rate: 3}
time: {end: 5, save_every: 0.025}
