# Optical tweezers stretch a red cell with 50 pN for half a second, and let it go. In µm, s and Pa·s.
dimension: 3
red_cells:
  - pull: {force: {times: [0.5, 0.5], values: [50, 0]}, direction: [1, 0, 0], patch: 2}
flow: {type: quiescent}
time: {end: 1, tolerance: 3e-3}
