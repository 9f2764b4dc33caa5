# A red cell on the axis of a capillary 9 µm wide, at 1 mm/s. In µm, s and Pa·s.
dimension: 3
red_cells: [{axis: [1, 0, 0]}]
flow: {type: periodic_tube, radius: 4.5, length: 20, flow_rate: 63600}
time: {end: 0.1, tolerance: 1e-2}
