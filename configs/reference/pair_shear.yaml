# Two vesicles pass each other in shear, and part on streamlines further out.
vesicles: [{center: [-0.35, 0.06]}, {center: [0.35, -0.06]}]
flow: {type: shear, rate: 500}
time: {end: 0.03, step: 1e-4}
