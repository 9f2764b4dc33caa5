# A red cell lifts from a wall, in a shear of 1 Pa. In µm, s and Pa·s.
dimension: 3
fluid: {viscosity: 0.02}
red_cells: [{center: [0, 2, 0], axis: [0, 1, 0]}]
flow: {type: wall_shear, rate: 50}
time: {strain: 30, tolerance: 3e-3}
