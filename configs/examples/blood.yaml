# Blood at a haematocrit of 30 % in a vessel 30 µm wide, at a mean speed of 1 mm/s.
# Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1.2e-3}
vesicle: {perimeter: 19.5, reduced_area: 0.6, bending_rigidity: 0.2, viscosity_contrast: 5}
vesicles: [{fill: {area_fraction: 0.3, seed: 1}}]
flow: {type: periodic_channel, length: 80, width: 30, flow_rate: 30000}
time: {end: 2, save_every: 0.01, tolerance: 1e-3}
