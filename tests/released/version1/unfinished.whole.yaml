format_version: 1
kind: fast
physics: {reduced_area: 0.65, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: 1}
data: {shapes: 60, checksum: "da6c3fd50299c25c7a9af7e243ac82b5757bce94b61cd8a970a194d73e38e49d"}
basis:
  sha256: "1961c1df63eb71279ed89767e322a75077fc0f112c81b11bc3a47b2203cee1f3"
  modes: 30
  energy: 1.00000000
  input_scale: [0.00807812, 0.00362472, 0.00298769, 0.00183643, 0.000217551, 0.000172154, 0.000142521, 5.59919e-05, 2.84324e-05, 1.75022e-05, 1.09114e-05, 6.67921e-06, 4.92758e-06, 3.96206e-06, 3.90897e-06, 3.55761e-06, 5.71812e-07, 5.59816e-07, 4.20185e-07, 1.99239e-07, 1.88492e-07, 1.4651e-07, 6.25902e-08, 4.42176e-08, 2.78847e-08, 2.77759e-08, 1.18625e-08, 6.2225e-09, 5.87913e-09, 5.28724e-09]
  novelty_limit: 0.960151
networks:
  traction:
    sha256: "175b3dcee4de900b906f7284c47befd2168fc6abe49920d95797c4ab5fd1c461"
    widths: [30, 192, 192, 192, 62]
    activation: silu
    output_scale: 18.2684
    epochs: 300
    seed: 1
    held_out_error: {rms: 0.0231, median: 0.0322}
