# A slipper in Poiseuille flow at Ca = 6, drifting slowly towards the centre line.
vesicles: [{center: [0, 0.0641574]}]
flow: {type: parabolic, speed: 364.41616, half_width: 1.283148}
time: {end: 0.5, step: 1e-4}
