# A bead 9 µm across in an endless array of round pillars, with gaps of 15 µm. Each column is a tenth
# of a spacing higher than the last. Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1e-3}
roughness: 0.5
rigid_bodies: [{center: [0, 15], radius: 4.5}]
flow:
  type: periodic_cell
  cell: [30, 30]
  shift: 0.1
  pillars: [{radius: 7.5}]
  mean_velocity: [300, 0]
time: {end: 1.3, save_every: 0.005, tolerance: 1e-3}
