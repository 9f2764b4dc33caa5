# A vesicle migrates towards the centre of a vortex, from 10 of its radii to 3.
vesicles: [{center: [1.283148, 0]}]
flow: {type: vortex, strength: -70}
time: {end: 0.87, step: 1e-4, save_every: 1e-3}
