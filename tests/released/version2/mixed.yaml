vesicles: [{center: [-0.6, 0.12], reduced_area: 0.85}, {center: [-0.55, -0.2], reduced_area: 0.8}]
rigid_bodies: [{center: [0.1, 0.15], semi_axes: [0.12, 0.08], excess_density: 20}]
drops: [{center: [0.5, -0.1], radius: 0.12, surface_tension: 60, viscosity_contrast: 2}]
tracers: [[0, -0.3], [0.5, -0.1]]
gravity: [0, -100]
adhesion: {strength: 20, range: 0.06}
flow: {type: periodic_channel, length: 2, width: 1, flow_rate: 40}
time: {end: 0.008, save_every: 0.002, tolerance: 1e-3}
