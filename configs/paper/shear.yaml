# One vesicle in shear at Ca = 2. The rate is Ca/r0³, with r0 = 0.128315.
model: paper16
vesicle: {points: 96}
numerics: {interaction_points: 16, exact_every: 10}
vesicles: [{center: [0, 0]}]
flow: {type: shear, rate: 946.672}
time: {end: 0.06, step: 1e-4, save_every: 3e-4}
