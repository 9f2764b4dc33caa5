format_version: 1
kind: block
physics: {reduced_area: 0.74, reduced_area_spread: 0.24, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: [0.1, 20]}
data: {shapes: 40000, checksum: "ad7783158dc2246a0831fc9984d536126ec6ac8ba50e20530272ea2d86877fba"}
basis:
  sha256: "995b0454330fd4208a78a083ba8e748e4e77e7e6ab8bc9212dd91810fe707882"
  modes: 23
  energy: 1.00000000
  input_scale: [0.158947, 0.116236, 0.0888466, 0.067239, 0.0436977, 0.0291058, 0.0202297, 0.0191676, 0.0185199, 0.0152666, 0.00806339, 0.00788672, 0.00694476, 0.00679093, 0.00565553, 0.00340751, 0.00327833, 0.00302948, 0.00274209, 0.00173895, 0.00173798, 0.00172076, 0.00166376]
  novelty_limit: 5.56569
networks:
  inverse:
    sha256: "386271f927e838a2147999a6de7002c18be4f643f003a41c5cd5be0779ed27c1"
    widths: [26, 128, 128, 128, 96]
    activation: silu
    output_scale: 0.378494
    epochs: 100
    seed: 1
    held_out_error: {rms: 0.185, median: 0.0525}
