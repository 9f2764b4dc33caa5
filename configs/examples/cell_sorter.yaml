# One cell of an endless array of pillars 15 µm across, with gaps of 10 µm. Each column is a tenth of
# a spacing higher than the last. Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1.2e-3}
vesicle: {perimeter: 19.5, reduced_area: 0.6, bending_rigidity: 0.2, viscosity_contrast: 5}
vesicles: [{center: [0, 11], angle: 0}]
flow:
  type: periodic_cell
  cell: [25, 25]
  shift: 0.1
  pillars: [{radius: 7.5}]
  mean_velocity: [300, 0]
time: {end: 1.2, save_every: 0.005, tolerance: 1e-3}
