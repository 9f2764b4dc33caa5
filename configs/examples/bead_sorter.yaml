# A bead 7 µm across in an endless array of triangular pillars. Each column is a tenth of a spacing
# higher than the last. Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1e-3}
rigid_bodies: [{center: [0, 15.5], radius: 3.5}]
flow:
  type: periodic_cell
  cell: [30, 30]
  shift: 0.1
  pillars: [{polygon: [[-11, -9], [11, -9], [11, 14]], corner_radius: 2}]
  mean_velocity: [300, 0]
time: {end: 1.3, save_every: 0.005, tolerance: 1e-3}
