# A red cell off the axis of a capillary 12 µm wide, at 5 mm/s. In µm, s and Pa·s.
dimension: 3
red_cells: [{center: [0, -2.5, 0], axis: [0.5, 1, 0], membrane_viscosity: 0}]
flow: {type: periodic_tube, radius: 6, length: 24, flow_rate: 565000}
time: {end: 0.05, tolerance: 1e-2}
