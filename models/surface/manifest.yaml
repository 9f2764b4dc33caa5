format_version: 1
kind: surface
data: {shapes: 21211, checksum: "8f02546bfd8fc0ca4e8734a11261f8e587bcb8710911df90e5287405dd2784c2"}
basis:
  sha256: "fe52fd4773df1e738fee4bf8fbb1d7f1f645e1d6e23a2d1c22ddccb79bd89e71"
  modes: 32
  energy: 0.99787653
  input_scale: [1.97662, 1.82416, 1.43107, 1.24301, 1.20149, 1.1722, 1.01668, 0.875991, 0.870302, 0.806208, 0.632148, 0.560068, 0.529364, 0.512788, 0.498262, 0.450975, 0.441065, 0.374421, 0.355481, 0.327358, 0.295602, 0.274546, 0.265151, 0.244883, 0.232944, 0.207752, 0.194711, 0.188622, 0.164658, 0.157815, 0.149588, 0.140957]
  novelty_limit: 10.2247
networks:
  filters:
    sha256: "172adb26e388112314016643c0049ea75bf5ca515a544ae1fc147b714222d30f"
    widths: [6, 64, 64]
    activation: silu
    output_scale: 1
    epochs: 12
    seed: 1
    held_out_error: {rms: 0.664, median: 0.355}
  stage1:
    sha256: "6772a3dc05262f131d2bfa562bc7b8555668505898cb6d9cc430a628bc104cdf"
    widths: [32, 64, 48]
    activation: silu
    output_scale: 1
    epochs: 12
    seed: 1
    held_out_error: {rms: 0.664, median: 0.355}
  stage2:
    sha256: "fe50b8200169e6dd62089995ac39eb71db6b4f76c1f534135ef79e9b94e3442a"
    widths: [48, 64, 48]
    activation: silu
    output_scale: 1
    epochs: 12
    seed: 1
    held_out_error: {rms: 0.664, median: 0.355}
  stage3:
    sha256: "981cc608f8c1974d7f2b2ce54fea87d5b246bdc412bea65c849aa3e7e3ab07f2"
    widths: [48, 64, 48]
    activation: silu
    output_scale: 1
    epochs: 12
    seed: 1
    held_out_error: {rms: 0.664, median: 0.355}
  stage4:
    sha256: "81bc2b1b98c13c28dd7a2eef2e68a4d82922135e7377a88d9045a84c558eb7fc"
    widths: [48, 64, 16]
    activation: silu
    output_scale: 1
    epochs: 12
    seed: 1
    held_out_error: {rms: 0.664, median: 0.355}
