# Red blood cells in plasma, in a capillary. Lengths are in µm, times in s and viscosity in Pa·s,
# so an energy is in Pa·µm³ (1e-18 J).
fluid: {viscosity: 1.2e-3}
vesicle:
  perimeter: 19.5           # of the section through a cell 8 µm across
  reduced_area: 0.6
  bending_rigidity: 0.2     # 2e-19 J
  viscosity_contrast: 5
vesicles:
  - {center: [-20, 1], angle: 60}
  - {center: [0, -2], angle: 20}
  - {center: [18, 0.5], angle: 100}
flow: {type: channel, length: 60, width: 12, flow_rate: 1800}   # µm²/s: 150 µm/s on average
time: {end: 1, save_every: 0.01}
