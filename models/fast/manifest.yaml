format_version: 1
kind: fast
physics: {reduced_area: 0.65, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: 1}
data: {shapes: 75000, checksum: "1f0868f5fe30bec58b57be1f2dfd3a71547c4f0a7bdb0a6ad2eff2fba337cba5"}
basis:
  sha256: "56cc9df87dbe4f8569ac88b2e4137b6f6e409e4ad35aa69d90045f070604ef59"
  modes: 30
  energy: 1.00000000
  input_scale: [0.0782736, 0.0666575, 0.043585, 0.0281951, 0.026356, 0.0146788, 0.0113026, 0.0107636, 0.0102275, 0.00871837, 0.00475205, 0.00443384, 0.00404523, 0.00394764, 0.00319224, 0.00270307, 0.00211704, 0.00204973, 0.00175007, 0.0016385, 0.00142849, 0.0013975, 0.00137247, 0.00136582, 0.00131213, 0.00129689, 0.00127825, 0.00127494, 0.00095079, 0.00090962]
  novelty_limit: 5.58112
networks:
  relaxation:
    sha256: "87d57044daa0059e72e9b9b62b142e60768080eabb0661eab3b97c35b7699cce"
    widths: [31, 256, 256, 256, 34]
    activation: silu
    output_scale: 0.0185306
    epochs: 40
    seed: 1
    held_out_error: {rms: 0.0444, median: 0.00064}
  response:
    sha256: "f75411461de0d6ed1641e39b514cc30084b4ddaf252cfd37a81f421f0a520d5a"
    widths: [30, 256, 256, 256, 160]
    activation: silu
    output_scale: 0.00893189
    epochs: 160
    seed: 1
    held_out_error: {rms: 0.0055, median: 0.000626}
  traction:
    sha256: "af319323d2cc29c24742318e898ab319ab9e9240c3e8bdfaeb4e4617fe99e1c0"
    widths: [30, 192, 192, 192, 62]
    activation: silu
    output_scale: 28.7219
    epochs: 120
    seed: 1
    held_out_error: {rms: 0.0572, median: 0.00312}
