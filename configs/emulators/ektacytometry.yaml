# A red cell in an ektacytometer: a fluid of 30 mPa·s, at 37 °C. With the default dilation_ratio,
# the highest stress would stretch the area by a tenth.
dimension: 3
fluid: {viscosity: 0.03}
red_cells:
  - {axis: [0, 1, 0], shear_modulus: 5, membrane_viscosity: 0.1, dilation_ratio: 3000}
flow: {type: shear, stress: 3}
time: {strain: 70, tolerance: 5e-3}
numerics: {degree: 15}  # one degree for all runs keeps their shapes smooth
