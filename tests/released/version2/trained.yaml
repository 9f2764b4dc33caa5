format_version: 1
kind: block
physics: {reduced_area: 0.75, reduced_area_spread: 0.15, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: [0.1, 20]}
data: {shapes: 40, checksum: "df6383448e1e5506735dc2f4d528b9eead1df053e01c5f1614583f017544ab98"}
basis:
  sha256: "bf59d810f9ae689c64856b0a87534b627e984e89674e66d6d869420d4317a0f8"
  modes: 23
  energy: 1.00000000
  input_scale: [0.0788028, 0.0108954, 0.00410845, 0.00356386, 0.00240112, 0.000598213, 0.000231233, 0.000161976, 0.000128951, 0.000115462, 5.17587e-05, 9.47403e-06, 8.40521e-06, 6.82205e-06, 5.55724e-06, 1.13746e-06, 8.43328e-07, 2.62074e-07, 1.96819e-07, 1.41555e-07, 1.12792e-07, 5.51962e-08, 2.56264e-08]
  novelty_limit: 0.641872
networks:
  inverse:
    sha256: "4bcff800dcc054dc7ab1fd13484f529117e7084ce8908566495f0ff3848e80dc"
    widths: [26, 128, 128, 128, 96]
    activation: silu
    output_scale: 0.217667
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.785, median: 0.796}
