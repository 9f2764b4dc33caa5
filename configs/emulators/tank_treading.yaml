# A red cell in the shear of Fischer's rheoscope: a fluid of 28.9 mPa·s, at room temperature.
dimension: 3
fluid: {viscosity: 0.0289}
red_cells:
  - {axis: [0, 1, 0], inner_viscosity: 0.01, shear_modulus: 5, membrane_viscosity: 0.4}
flow: {type: shear, rate: 100}
time: {strain: 60, tolerance: 1e-2}
numerics: {degree: 15}  # one degree for all runs keeps their frequencies smooth
