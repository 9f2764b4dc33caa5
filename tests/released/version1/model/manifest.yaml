format_version: 1
kind: fast
physics: {reduced_area: 0.75, reduced_area_spread: 0.2, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: 1}
data: {shapes: 75000, checksum: "1eba969aa8c319317f2f42cefc5298238f7bca935cdc13351b627474c98aead4"}
basis:
  sha256: "8608ef208dc07d3154fa7c9d7d3844e0bc2b18fa4a7398655a56b9181b71a940"
  modes: 30
  energy: 1.00000000
  input_scale: [0.0922249, 0.0647649, 0.0539327, 0.0364213, 0.0221685, 0.0153998, 0.00970736, 0.00901607, 0.00884627, 0.00681256, 0.00420464, 0.00406639, 0.00345568, 0.00337315, 0.00308195, 0.00246001, 0.00179925, 0.00179411, 0.00171762, 0.00160888, 0.00144013, 0.00141053, 0.00138746, 0.00138623, 0.00135963, 0.00133223, 0.00132892, 0.00126415, 0.000913349, 0.000869271]
  novelty_limit: 5.0529
networks:
  relaxation:
    sha256: "5ab6ed12ec34f7adff2df1d1ea691404b2e8d254dda64b60d97474b63806dd57"
    widths: [31, 256, 256, 256, 34]
    activation: silu
    output_scale: 0.0153715
    epochs: 40
    seed: 1
    held_out_error: {rms: 0.0547, median: 0.00125}
  response:
    sha256: "1ca6f72bca9a186513917408b3f4974e60d20caf1bb8321e4afd7d95ecef6d05"
    widths: [30, 256, 256, 256, 160]
    activation: silu
    output_scale: 0.0283322
    epochs: 160
    seed: 1
    held_out_error: {rms: 0.00503, median: 0.000818}
  traction:
    sha256: "6148fc50487e329cc851fa2b89da7ed929763a2a685b1bc7f0670675e0618389"
    widths: [30, 192, 192, 192, 62]
    activation: silu
    output_scale: 28.3936
    epochs: 120
    seed: 1
    held_out_error: {rms: 0.0446, median: 0.00229}
