format_version: 1
kind: paper
physics: {reduced_area: 0.65, perimeter: 1, bending_rigidity: 1, viscosity: 1, viscosity_contrast: 1}
data: {shapes: 100000, checksum: "8aa4b73285126978ea5ac440bd29d43df33cd622b6c7bf6473e52c613f98d770"}
basis:
  sha256: "d483ba44734e45bcf8d0113c68e17c4d199be3e0136ba9c4988b722146f40ee8"
  modes: 32
  energy: 0.99999560
  input_scale: [0.0375287, 0.0278232, 0.00916772, 0.00827368, 0.00624693, 0.002792, 0.00245377, 0.00203955, 0.00109626, 0.000998385, 0.000954669, 0.000590005, 0.000554831, 0.000530774, 0.000427437, 0.000393278, 0.000370013, 0.000331886, 0.000283202, 0.000202991, 0.000195743, 0.000166638, 0.000157121, 0.000138298, 0.000129945, 0.000113346, 0.000101206, 9.59317e-05, 6.86988e-05, 6.24605e-05, 5.98812e-05, 5.34587e-05]
networks:
  rmlp_01:
    sha256: "ff3263ecbda14fcc6a7a94fda10e5d660881950d1a6eef432190a36b5ee669b0"
    widths: [32, 48, 96, 128, 256, 128, 32]
    activation: leaky_relu
    output_scale: 3.73637e-05
    epochs: 15
    seed: 1
    held_out_error: {rms: 0.122, median: 0.0598}
  rmlp_02:
    sha256: "88b6109a64d2d8284b3d7b8b22720aa9d26c5917bb0ccbb3eefdb1080b95d32a"
    widths: [32, 48, 96, 128, 256, 128, 32]
    activation: leaky_relu
    output_scale: 0.000153741
    epochs: 15
    seed: 1
    held_out_error: {rms: 0.106, median: 0.0442}
  rmlp_03:
    sha256: "0c94c6700b42a02cfc85002a52831927bd3af210efba417d41fbe78f2a236255"
    widths: [32, 48, 96, 128, 256, 128, 32]
    activation: leaky_relu
    output_scale: 0.000263328
    epochs: 15
    seed: 1
    held_out_error: {rms: 0.1, median: 0.041}
  rmlp_04:
    sha256: "78acd7bdcfbce1b5202005ca5f200eb15c01da49836b5bcff9aac410a79212b3"
    widths: [32, 48, 96, 128, 256, 128, 32]
    activation: leaky_relu
    output_scale: 0.000714601
    epochs: 10
    seed: 1
    held_out_error: {rms: 0.109, median: 0.0329}
  rmlp_05:
    sha256: "5a75ae2e303c2e1ca027b83d07354f03e94788076a04a25fccbd6a446b51737f"
    widths: [32, 48, 96, 128, 256, 128, 32]
    activation: leaky_relu
    output_scale: 0.000970237
    epochs: 15
    seed: 1
    held_out_error: {rms: 0.0958, median: 0.0331}
  smlp:
    sha256: "3511c4fe0f0993e0aff90395a748596696e02814173bc114014c0a9a40d03671"
    widths: [32, 64, 128, 256, 128, 64]
    activation: leaky_relu
    output_scale: 1.16737
    epochs: 15
    seed: 1
    held_out_error: {rms: 0.0139, median: 0.00516}
  tmlp_01:
    sha256: "be75bc5d3ff549f7bb367c87ee5f876c69de854a336e4848cb5e6d8440bbb838"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0
    epochs: 20
    seed: 1
    held_out_error: {rms: 0, median: 0}
  tmlp_02:
    sha256: "bd35f81eb5c9cab9ef4dea3208fd17a9f0b414a72440e153e0beb1e6ed47cd08"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.525218
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.0103, median: 0.005}
  tmlp_03:
    sha256: "aeb3f1dff8bbc915add9c067afc3bb24ae2f69fc7f9320df0d0f51ccfd36431e"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 1.17423
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0163, median: 0.0083}
  tmlp_04:
    sha256: "e5120e3f42252d823417cc79611609577acd8e82f845570b834e098bb7881560"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.67574
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.00924, median: 0.0048}
  tmlp_05:
    sha256: "e74aa3fad21f1b5859f13769c123cd9aec104ff5b8c3a478e85ab84f701560c0"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.565494
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0128, median: 0.00574}
  tmlp_06:
    sha256: "29fbc71312322fed958c9c01017aafb7f343a106ce87d3667473efc307e0dbed"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.764977
    epochs: 14
    seed: 1
    held_out_error: {rms: 0.023, median: 0.00991}
  tmlp_07:
    sha256: "ed2fee23020f98c56884d433fe32e738cbfb760c6a06a0d7ccccadf282050b24"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.71921
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0215, median: 0.0109}
  tmlp_08:
    sha256: "ac660154e02784299bc0f56d162c177161bdbc02940418a8510e468261791116"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.685688
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0241, median: 0.0134}
  tmlp_09:
    sha256: "6f61600fa2ff4046fa08011feb59149f4484627532a2ce6e4b1977244d1eac02"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.527341
    epochs: 14
    seed: 1
    held_out_error: {rms: 0.0215, median: 0.0115}
  tmlp_10:
    sha256: "8d73b3934b14f70da4342f871748d55b8b073efbb090833d6d8c022d49585520"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.45245
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0205, median: 0.0109}
  tmlp_11:
    sha256: "9b743995327bc5a73d094372e62d386b75c39fc044c22d10d1f24ec12e7f7c86"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.358648
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.018, median: 0.00947}
  tmlp_12:
    sha256: "f0d131f72341c9add84a7fddad8082a186098b24a75f17a153dae9d09424a86d"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.314785
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0163, median: 0.00817}
  tmlp_13:
    sha256: "041e3d3d6d9207cd9ef311925fe424116f8cc080b8e0c6bcb241a5cb469f1e6d"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.216798
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0124, median: 0.00689}
  tmlp_14:
    sha256: "9178272f526da6297010cbe51fbb051ba3ccfe5e2a8f02b9f3462c97478a50e5"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.220268
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0124, median: 0.00741}
  tmlp_15:
    sha256: "5c0b49a154b848d8b5827f5e2e73fdeb21cc13f0e11bf4cda951cec74d03aaa1"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.225767
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0141, median: 0.00784}
  tmlp_16:
    sha256: "42b56ffa0efa73bb03b35cbd3cfe7eab769132f0903f1998ddf2e5475675adb3"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.235097
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0152, median: 0.00835}
  tmlp_17:
    sha256: "726193ed1f7a4663030266b5b4ff64f7e2e7af7050428c3a1ea7824291b0e23a"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.251836
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0164, median: 0.00839}
  tmlp_18:
    sha256: "0460aec73c0c6350e4ebfcb29630d0a34c382bb184120e2cff200e08e41c9edc"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.283101
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0173, median: 0.00972}
  tmlp_19:
    sha256: "c9fd76579f107e7f279ce721ce07d2965e69e50b155edb65c893ec3e3b02897b"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.339399
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0198, median: 0.011}
  tmlp_20:
    sha256: "f20974f3e15ef14a71db9b87c3397f42055828bbea9923550184b2465016a2d3"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.395006
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0216, median: 0.0113}
  tmlp_21:
    sha256: "b3ab316cfe964974cd7c744662b75b98f3a5344fc7c00ba5e72a55bcb9cbe030"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.481953
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.024, median: 0.0128}
  tmlp_22:
    sha256: "70993cda829e17add7505c2205ae458e0fcfbd755b58dfb80250543c22cb465e"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.63785
    epochs: 14
    seed: 1
    held_out_error: {rms: 0.0305, median: 0.0139}
  tmlp_23:
    sha256: "f4bf294272b9aa382bd5c89f4483be72913eadcc1274320084163d76e38e2564"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.294612
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0148, median: 0.00577}
  tmlp_24:
    sha256: "87b6e846c0cc459d2d52b2061e6f89cd6d3c7da37734846fd8d5ac45e50de7e9"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.180594
    epochs: 11
    seed: 1
    held_out_error: {rms: 0.0127, median: 0.00469}
  vmlp_01:
    sha256: "0b2d5c9a832392616fcfe8010a9fa04ae8dcce1bccf574fd5a780c7442cbf30b"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0
    epochs: 20
    seed: 1
    held_out_error: {rms: 0, median: 0}
  vmlp_02:
    sha256: "f7d7cfb621436dfe90f99278a0afbc6617274cff1142ad82394e935fa9f81a6a"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0609205
    epochs: 14
    seed: 1
    held_out_error: {rms: 0.0204, median: 0.00881}
  vmlp_03:
    sha256: "f1656126a6d60a327c0b53d5051f389de40b0538abe0ad433275f1b8b1f68595"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.146276
    epochs: 18
    seed: 1
    held_out_error: {rms: 0.0266, median: 0.0131}
  vmlp_04:
    sha256: "b61d2e8633f74d7ea081c947f0dd827bace892422d3b9d9473b1837400c2499a"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.108514
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0239, median: 0.011}
  vmlp_05:
    sha256: "0e64a005514697ccfb4acc97b1dbc5b7b1d33af792247d69dd92beda6d8b093e"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0995877
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0228, median: 0.0109}
  vmlp_06:
    sha256: "623389d583f2e74922fd9439afb4943da113ed12f3a3cc841b2b765d0c92bffe"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.103152
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0243, median: 0.0113}
  vmlp_07:
    sha256: "4777c7877831b0a5e54c6a43ffe33b952ae14d9edb494bcd037582ec431487e6"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0901635
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0218, median: 0.00995}
  vmlp_08:
    sha256: "dc326c1fd870cc15f5d48991465e0c004c12774d9e6d550fd1c4fcd78457659e"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0735194
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0209, median: 0.00897}
  vmlp_09:
    sha256: "e5d4a15d340ab804c6561cc22626cef29400f7898b71b0108c98327473cf9537"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0697081
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0179, median: 0.00873}
  vmlp_10:
    sha256: "72abeb8e16aadaec4fd994dd77b356652bbca1bf22c3de470ddfe6de748b2476"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0607203
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0177, median: 0.00866}
  vmlp_11:
    sha256: "29454d7ac6337d46f6e9656ca9144963e172b98ed8d09be91211e49d925a5e48"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0598438
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0168, median: 0.00853}
  vmlp_12:
    sha256: "851fde8dcea37f9f3e287e2e88603b96678c4ac5fdcd9889340a9e82cb412123"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.052628
    epochs: 13
    seed: 1
    held_out_error: {rms: 0.0166, median: 0.0081}
  vmlp_13:
    sha256: "c3f10554b5ecd30e49189677eef7e72fb9e7c69081c35bdd86da6f4e41513bca"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0382699
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0579, median: 0.033}
  vmlp_14:
    sha256: "312d8bd86b7dc8dfdd63ef42eef0779c6c4bcc5a41a2af05775d6c066c51bc9e"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0396916
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0145, median: 0.00805}
  vmlp_15:
    sha256: "213d5146d866863f0fb2c4a3f602f9112cac02403e0a39e790c8a708ade48d50"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0423421
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0175, median: 0.00893}
  vmlp_16:
    sha256: "ed94a46534994b32d854822118603247a7459eb4943129bb6b03240de3284768"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0439209
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0157, median: 0.00816}
  vmlp_17:
    sha256: "61541683a24ee4d0dae4fd7c54718dab106889febb10fc60e707dceedbcb8bf5"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0522797
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0187, median: 0.00949}
  vmlp_18:
    sha256: "8e77bb8ec071ba75c3daea95e8346780a4a27f8a8764468595756957eefcf3f1"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0563156
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0201, median: 0.0105}
  vmlp_19:
    sha256: "852f9fb8e6b07d9f0f1cc43938b40320fee0c75eff3e47f7a45b4e27ab205baf"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0626649
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.0213, median: 0.0111}
  vmlp_20:
    sha256: "4dcfff3d8841a12dcb8445f4d931d793827c990555253e640e0bcdef21b096c5"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0721356
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0244, median: 0.0119}
  vmlp_21:
    sha256: "b89b6040e5cd0952693ade2776078268996e5ae072d54bf779512a909dc2ba81"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0777964
    epochs: 14
    seed: 1
    held_out_error: {rms: 0.0255, median: 0.0126}
  vmlp_22:
    sha256: "c9140bd314f03db2acd4f7098fb2dfd92b2dcce9b92d82ff32cf1c9cc9883638"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0922586
    epochs: 19
    seed: 1
    held_out_error: {rms: 0.025, median: 0.0119}
  vmlp_23:
    sha256: "6ebdc89e48ae3467b2ff203c4588a3c8e8609d677f37855d0ea9ad82ba9fd7f5"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0648543
    epochs: 20
    seed: 1
    held_out_error: {rms: 0.0188, median: 0.00867}
  vmlp_24:
    sha256: "bf793d667b42ddf0a29ff9fc3379b4d6319a2affeb6e917e2256999f01a85eb6"
    widths: [32, 48, 96, 128, 256, 96]
    activation: leaky_relu
    output_scale: 0.0342038
    epochs: 14
    seed: 1
    held_out_error: {rms: 0.0155, median: 0.00683}
