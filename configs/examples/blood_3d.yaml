# Blood in a tube 20 µm wide, at 2 mm/s: 22 red cells, which take a third of it. In µm, s and Pa·s.
dimension: 3
red_cells: [{fill: {count: 22}}]
flow: {type: periodic_tube, radius: 10, length: 19.9, flow_rate: 628300}
time: {end: 0.05625, tolerance: 1e-2}
