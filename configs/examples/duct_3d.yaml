# A capsule 45 µm wide in a square duct of 50 µm, at a capillary number of 0.1. In µm, s and Pa·s.
dimension: 3
fluid: {viscosity: 1}
capsules: [{radius: 22.5, law: skalak, shear_modulus: 1e5, bending_rigidity: 2e5}]
flow: {type: periodic_duct, width: 50, height: 50, length: 150, flow_rate: 2.5e7}
time: {end: 0.025, tolerance: 3e-3}
