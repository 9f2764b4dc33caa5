# Vesicle 1 has been recycled when the fixture ends, and vesicle 2 is recycled after it resumes.
vesicle: {viscosity_contrast: 3}
vesicles: [{center: [0.65, 0.08]}, {center: [0.1, -0.1], angle: 20}]
flow: {type: channel, length: 1.5, width: 0.7, flow_rate: 20}
time: {end: 0.03, save_every: 0.005}
