# Platelets start in the middle of flowing blood. Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1.2e-3}
vesicle: {perimeter: 19.5, reduced_area: 0.6, bending_rigidity: 0.2, viscosity_contrast: 5}
vesicles: [{fill: {area_fraction: 0.3, seed: 1}}]
rigid_bodies: [{fill: {count: 10, seed: 1, box: [-30, -8, 30, 8]}, semi_axes: [1.3, 0.65]}]
flow: {type: periodic_channel, length: 60, width: 30, flow_rate: 30000}
time: {end: 3, save_every: 0.02}
