vesicles: [{fill: {count: 11, seed: 4}, reduced_area: 0.85}]
flow: {type: periodic_cell, cell: [2, 2], shear_rate: 200}
time: {end: 0.006, save_every: 0.002}
