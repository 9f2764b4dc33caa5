# One vesicle in a vortex, from r = 10 r0. The run ends early if the vesicle reaches the centre.
model: paper16
vesicle: {points: 96}
numerics: {interaction_points: 16, exact_every: 10}
vesicles: [{center: [1.283148, 0]}]
flow: {type: vortex, strength: -70}
time: {end: 1.8, step: 1e-4, save_every: 6e-4}
