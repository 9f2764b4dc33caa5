# Red cells meet a junction, whose upper branch takes 70 % of the flow.
# Lengths are in µm, times in s and viscosity in Pa·s.
fluid: {viscosity: 1.2e-3}
vesicle: {perimeter: 19.5, reduced_area: 0.6, bending_rigidity: 0.2, viscosity_contrast: 5}
vesicles: [{fill: {count: 12, seed: 1, box: [-85, -9, -12, 9]}}]
flow:
  type: walls
  walls:
    - polygon: [[-95, -9], [-7, -9], [-7, -50], [7, -50], [7, 50], [-7, 50], [-7, 9], [-95, 9]]
      corner_radius: 3
      openings:
        - {from: [-95, -9], to: [-95, 9], flow_rate: 18000}
        - {from: [-7, 50], to: [7, 50], flow_rate: -12600}
        - {from: [-7, -50], to: [7, -50], flow_rate: -5400}
  recycle: true
time: {end: 2, save_every: 0.01}
