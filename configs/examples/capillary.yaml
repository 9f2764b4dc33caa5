# A red cell in a capillary 14 µm wide, at a mean speed of 1 mm/s. It is as viscous inside as out.
# Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1.2e-3}
vesicle: {perimeter: 19.5, reduced_area: 0.6, bending_rigidity: 0.2, viscosity_contrast: 1}
vesicles: [{center: [0, 1], angle: 25}]
flow: {type: periodic_channel, length: 40, width: 14, flow_rate: 14000}
time: {end: 1.5, save_every: 0.01}
