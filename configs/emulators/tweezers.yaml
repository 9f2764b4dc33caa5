# A red cell at rest between optical tweezers, whose beads touch it over 2 µm. The final shape
# depends on no viscosity, so these are the ones that reach it in the fewest steps.
dimension: 3
fluid: {viscosity: 1e-3}
red_cells:
  - {shear_modulus: 5, viscosity_contrast: 1, pull: {force: 50, patch: 2}}
flow: {type: quiescent}
time: {end: 20, save_every: 20, tolerance: 1e-2}
numerics: {degree: 19}  # one degree for all runs keeps their lengths smooth
