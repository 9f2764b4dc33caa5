vesicles: [{center: [0.55, 0.05], reduced_area: 0.8}]
flow: {type: channel, length: 1.6, width: 0.7, flow_rate: 40}
time: {end: 0.008, save_every: 0.002, tolerance: 1e-3}
