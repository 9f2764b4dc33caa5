# A giant vesicle, 40 kg/m³ denser than the water round it, sinks along a channel with no net flow.
# Lengths are in µm, times in s and viscosity in Pa·s. A density is then in 1e12 kg/m³.
fluid: {viscosity: 1e-3}
vesicles:
  - {center: [0, 5], angle: 60, perimeter: 90, reduced_area: 0.8, bending_rigidity: 0.1, excess_density: 4e-11}
gravity: [9.81e6, 0]
flow: {type: periodic_channel, length: 300, width: 80, flow_rate: 0}
time: {end: 60, save_every: 0.5}
