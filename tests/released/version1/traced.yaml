# The release took this pixel outline as it is, without smoothing.
vesicle: {points: 64}
vesicles: [{file: traced.txt, perimeter: 1}]
flow: {type: quiescent}
time: {end: 2e-4, step: 1e-5, save_every: 1e-4}
