# A bead 6 µm across in an endless array of pillars 20 µm across, with gaps of 10 µm. Each column is a
# tenth of a spacing higher than the last. Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1e-3}
rigid_bodies: [{center: [0, 14], radius: 3}]
flow:
  type: periodic_cell
  cell: [30, 30]
  shift: 0.1
  pillars: [{radius: 10}]
  mean_velocity: [300, 0]
time: {end: 2, save_every: 0.005, tolerance: 1e-3}
