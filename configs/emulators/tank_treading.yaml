# A red cell in the shear of a rheoscope, in a viscous fluid at room temperature.
dimension: 3
fluid: {viscosity: 0.06}
red_cells:
  - {axis: [0, 1, 0], inner_viscosity: 0.01, shear_modulus: 5, membrane_viscosity: 0.4}
flow: {type: shear, stress: 3}
time: {strain: 60, tolerance: 4e-3}  # at 1e-2, long steps raise the frequency by some per cent
numerics: {degree: 15}  # one degree for all runs keeps their frequencies smooth
