# A rounder vesicle than the shipped models know, so the operators are exact.
solver: split
vesicles: [{center: [0, 0], reduced_area: 0.8}]
flow: {type: shear, rate: 500}
time: {end: 0.02, step: 1e-4}
