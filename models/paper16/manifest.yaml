format_version: 1
kind: paper
physics: {reduced_area: 0.65, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: 1}
data: {shapes: 100000, checksum: "8aa4b73285126978ea5ac440bd29d43df33cd622b6c7bf6473e52c613f98d770"}
basis:
  sha256: "e428f4d4bac840f909a6409a91fb8ba599f9d00a08ff12cc8b0e2c72b024ca21"
  modes: 16
  energy: 0.99976922
  input_scale: [0.0375287, 0.0278232, 0.00916772, 0.00827368, 0.00624693, 0.002792, 0.00245377, 0.00203955, 0.00109626, 0.000998385, 0.000954669, 0.000590005, 0.000554831, 0.000530774, 0.000427437, 0.000393278]
networks:
  rmlp_01:
    sha256: "ee207be5577534cf79487ab7b63c0cdd65bc1e65eef5eeea03a5d1bd628e4bbb"
    widths: [16, 48, 96, 128, 256, 128, 16]
    activation: leaky_relu
    output_scale: 5.53618e-05
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.161, median: 0.102}
  rmlp_02:
    sha256: "492ee6e1f54444db7f8a4c9184e461ecbfae03de8c1322d94c4bd753740f7f8b"
    widths: [16, 48, 96, 128, 256, 128, 16]
    activation: leaky_relu
    output_scale: 0.000220863
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.131, median: 0.0684}
  rmlp_03:
    sha256: "d7c3fa0348d8c1286b786e45fec99ae8164d0bf87e58221e20598861acb3910d"
    widths: [16, 48, 96, 128, 256, 128, 16]
    activation: leaky_relu
    output_scale: 0.000374947
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.112, median: 0.0554}
  rmlp_04:
    sha256: "73a2a4ab4c2d878d69d61eedb7cef13e567dfd6f10b438e0b9b9922aafc6ef31"
    widths: [16, 48, 96, 128, 256, 128, 16]
    activation: leaky_relu
    output_scale: 0.00101038
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0877, median: 0.0414}
  rmlp_05:
    sha256: "1840fb40a449917944d87280ba48bb150148c5a7bac08b47e09fd9ad978713c8"
    widths: [16, 48, 96, 128, 256, 128, 16]
    activation: leaky_relu
    output_scale: 0.00137122
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0866, median: 0.0391}
  smlp:
    sha256: "4410db8787f9d40b95403ea7a82c2572276e18f2b821b159d765cb65f9af807f"
    widths: [16, 64, 128, 256, 128, 64]
    activation: leaky_relu
    output_scale: 1.18625
    epochs: 7
    seed: 1
    held_out_error: {rms: 0.0203, median: 0.00813}
  tmlp_01:
    sha256: "f6d82f9ff9b22af8357cc281c0cc42f962572909948aac8e525379695ea7a5fb"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0
    epochs: 20
    seed: 1
    held_out_error: {rms: 0, median: 0}
  tmlp_02:
    sha256: "6b050fa7507dfd164833f8c8c12d46a6e22bbd17e530d3ca850ab0225176150f"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.525218
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.00853, median: 0.00481}
  tmlp_03:
    sha256: "5d869259ffd71aa4c51351ae9a1843cd1664998dc119be2174dcd441806c32d0"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 1.17423
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.0134, median: 0.00725}
  tmlp_04:
    sha256: "5d13ef0d4e3d0abc4c6aa22cb088f299eec433ceea40ad69e75465aa7a3766eb"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.67574
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.00869, median: 0.00481}
  tmlp_05:
    sha256: "b22fc1a2f9f3fe7ebba471b33ffca2195dd197ae9a186a5e5fdea6c7e080c552"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.565494
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.0118, median: 0.00597}
  tmlp_06:
    sha256: "a2270ab0f90d52e809bcbe6cca2f805d8dfcd09b8a1e313e00888cd5987d0341"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.764977
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.0196, median: 0.0106}
  tmlp_07:
    sha256: "9e02f93743845529b492021a7ed2852ceeab2bbf8281a539e57fd1da2bcac758"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.71921
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.0187, median: 0.0114}
  tmlp_08:
    sha256: "41f044699f869b34b4dbdbe49a46617c6c4cb95b5b8fe9168c414d88978552c0"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.685688
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0224, median: 0.013}
  tmlp_09:
    sha256: "ff4facecfe99dcd60e46e139d46522d987d9d12a69b437d102667e358553caa6"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.527341
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0186, median: 0.0113}
  tmlp_10:
    sha256: "c3af2850e73af276a2e04c496e70e4c8d2345b35736bc71f8c1d7368ce2dfafe"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.45245
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0208, median: 0.0121}
  tmlp_11:
    sha256: "f09763c83dc778079c4091b8090fa11590d33992e1f1ebddea69aad0ed6a68a8"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.358648
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0171, median: 0.0107}
  tmlp_12:
    sha256: "3f48fcff842e4b8565c38f19519d8c7d6282cd1ed3755444083659ce7bd875c1"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.314785
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0171, median: 0.0101}
  tmlp_13:
    sha256: "da2f1b1000a1a19d940425536b61de95ca52d65ce84183ce940b1ee1de304a9f"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.216798
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0115, median: 0.0062}
  tmlp_14:
    sha256: "e706232cef49edc21266bb0479c65673e3ec692a970cc069d98ab776e9ba654e"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.220268
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0126, median: 0.00684}
  tmlp_15:
    sha256: "51a01ea83531348cce544fcc24a1d735e14463a9405f1d72f14a0f04fc16fae6"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.225767
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0142, median: 0.00758}
  tmlp_16:
    sha256: "f49b87d3662eb61c3a3726098244b7166f8da13571a68a9b5089d7522480694a"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.235097
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0154, median: 0.00895}
  tmlp_17:
    sha256: "85643d60b0a26aa625b97217e298bd4cc83911444e5bee431ba5cf22452d649f"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.251836
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0187, median: 0.0108}
  tmlp_18:
    sha256: "f04c99317b0698ed21314806158200cb62e8e6d4628ca2288dafe4bd22658e0d"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.283101
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0204, median: 0.0112}
  tmlp_19:
    sha256: "4ac51af2b20aaa07faa5db2ec403516767899339995bc5cfebe3a8fe41d24886"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.339399
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0202, median: 0.0115}
  tmlp_20:
    sha256: "0d8edcc5cf0d5915d1305685ced3cd238c5a664c01ea4ba3b1b76a42b2e7dada"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.395006
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0205, median: 0.0115}
  tmlp_21:
    sha256: "18ba38a30b8af3846b0dce0f24be73bdfe3f59d1b8a37b5e0acbf10c92922985"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.481953
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0221, median: 0.0133}
  tmlp_22:
    sha256: "3f42ade751aeaf64650c8c859fde8666e5d1461cf579bd3217513148b6c6eac9"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.63785
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0236, median: 0.0128}
  tmlp_23:
    sha256: "b418c591fadafc6abb7032404f60aae542066173e38a80a35463ea1f4aeb6075"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.294612
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.0132, median: 0.00635}
  tmlp_24:
    sha256: "0d98cf6dce5ff16639b19d65196068c611eba61c607af360d8d1aa4889486a23"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.180594
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.00998, median: 0.00503}
  vmlp_01:
    sha256: "f9769ba7a1bfb0ab017a4e95fa5ec768627a215113a693b51c93041f68d07ed2"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0
    epochs: 20
    seed: 1
    held_out_error: {rms: 0, median: 0}
  vmlp_02:
    sha256: "160c101ddf6474b10991be8de54d505df22e5f7ef95bad6dff05d98c959ee8de"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0609205
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.019, median: 0.00857}
  vmlp_03:
    sha256: "46fd5712a07db7a33ebdc5c3a76b609f8e2eb761d7cfc67f3dd431a641a596e2"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.146276
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0242, median: 0.0129}
  vmlp_04:
    sha256: "8da81adde6e99cfe74724c406636796a43d715b4717e0ac419669dc18e764e51"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.108514
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.0228, median: 0.0107}
  vmlp_05:
    sha256: "f17c51187d3d8d5a988eb36d00065ea8f6d5161cf1e93929dd1f7340f72a1108"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0995877
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0203, median: 0.00994}
  vmlp_06:
    sha256: "baa15e4ca2adf81a1a2f4f451d79bf73eb914316130f655f496c80a68f283ddf"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.103152
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.0235, median: 0.0106}
  vmlp_07:
    sha256: "95f861c420b394cb9aa9410bd06c4d9c6665a941afb618706c1a350f8813a449"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0901635
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0193, median: 0.00992}
  vmlp_08:
    sha256: "76c480a83618b4371b5f8a9519dc353394543d9e76b3b3e0829655884eea9b77"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0735194
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0176, median: 0.00893}
  vmlp_09:
    sha256: "a26c01189fc25d480b377514077b20397fc5e745491b76726dbc5bf1c1e164da"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0697081
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.018, median: 0.00886}
  vmlp_10:
    sha256: "b242136338d4c195a809ee511febd5c2704c7c8e413f3ce891c468375fe8c88f"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0607203
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0154, median: 0.00896}
  vmlp_11:
    sha256: "4b6c62db00fb4eb6e3f2ec27b13d039c8f61dc66f7fcf3a6d6c02ea28d1c30a7"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0598438
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0154, median: 0.00835}
  vmlp_12:
    sha256: "3a0d674830c5bcb3f8ed63666b08f10c0bbb8ebdf3ecc6612bce60f042f38f7f"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.052628
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0137, median: 0.00814}
  vmlp_13:
    sha256: "d5aab9ce73722657fd931552e4bc6eee60094244626ba3de49b975d2b392d080"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0382699
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0639, median: 0.032}
  vmlp_14:
    sha256: "3949cfcd9704ef49c058c22e6f1fbdc3e424a3fb0f000ec99e060e7f54bb56ad"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0396916
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0143, median: 0.00816}
  vmlp_15:
    sha256: "e18c3c644440d189c2a1d9ba055c8293d866a3e634275b3bd6a906f5ce5b346a"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0423421
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0185, median: 0.00869}
  vmlp_16:
    sha256: "ba3f89bb0c7c14bd6997cf599a6070d0f070eb995e6f8630ea85c14ac580f639"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0439209
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0173, median: 0.00885}
  vmlp_17:
    sha256: "a9141fd351841dfa1449cabe6f1ff1f8229ebab25aa15a39cf430f7614317032"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0522797
    epochs: 16
    seed: 1
    held_out_error: {rms: 0.0191, median: 0.0104}
  vmlp_18:
    sha256: "f340de61e175b5d1b19e95d15af92d7df11ca1ea7cdf668a5c4d5d9beaa9c0fc"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0563156
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0197, median: 0.0104}
  vmlp_19:
    sha256: "ce8e5ae2b6e70a760b723f48c99587106e393eafd1a6246ab383c3f39c30455d"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0626649
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.022, median: 0.0109}
  vmlp_20:
    sha256: "28a624a738560dc6387115f8bdae5833517190cda94141001fcb2e3f2c923533"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0721356
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.022, median: 0.0116}
  vmlp_21:
    sha256: "97cb06f29d9fd974e56624e991cab3a9fd8408a4b55519d3cfc1ef419cae6473"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0777964
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0229, median: 0.0112}
  vmlp_22:
    sha256: "00e24c27ac5851cad1f2f410b8c25cd3268be903544c3df966f595ebd1080e3c"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0922586
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0242, median: 0.0116}
  vmlp_23:
    sha256: "9f8f6e3f12e3c67ead8a6af1227165a75e7c1c6d57bb657c30645620ad917cb5"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0648543
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.0195, median: 0.00902}
  vmlp_24:
    sha256: "05f457ef1ef2a731fe96b11c5f9cc18c45dc202aebf1a5c640ca478cec26c413"
    widths: [16, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0342038
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.0153, median: 0.00722}
