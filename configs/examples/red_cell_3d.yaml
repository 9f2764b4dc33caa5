# A healthy human red cell in a shear of 3 Pa, where it tank-treads. In µm, s and Pa·s.
dimension: 3
fluid: {viscosity: 0.03}
red_cells: [{axis: [0, 1, 0], inner_viscosity: 0.01}]
flow: {type: shear, rate: 100}
time: {end: 0.2}
