# Tweezers make a red cell about twice as long as it is wide, and let it go, at room temperature.
dimension: 3
fluid: {viscosity: 1e-3}
red_cells:
  - shear_modulus: 5
    membrane_viscosity: 0.4
    inner_viscosity: 0.01
    pull: {force: {times: [2, 2], values: [80, 0]}}
flow: {type: quiescent}
time: {end: 2.4, save_every: 0.05, tolerance: 1e-2}
numerics: {degree: 17}  # one degree for all runs keeps their shapes smooth
