# One vesicle in shear at Ca = 2. It settles at 20.26 degrees and tank-treads.
vesicles: [{center: [0, 0]}]
flow: {type: shear, rate: 946.672}
time: {end: 0.02, step: 1e-4}
