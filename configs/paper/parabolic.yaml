# One vesicle in parabolic flow at Ca = 6, from y = r0/2. The speed is Ca/r0², the half-width 10 r0.
model: paper16
vesicle: {points: 96}
numerics: {interaction_points: 16, exact_every: 10}
vesicles: [{center: [0, 0.0641574]}]
flow: {type: parabolic, speed: 364.41616, half_width: 1.283148}
time: {end: 18, step: 1e-4, save_every: 0.015}
