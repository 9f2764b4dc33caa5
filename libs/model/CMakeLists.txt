mlarm_library(model
  SOURCES block_labels.cpp data_set.cpp fast_labels.cpp fast_pack.cpp frame.cpp manifest.cpp
          model_choice.cpp network.cpp paper_labels.cpp pca_basis.cpp surface_network.cpp
  USES mlarm::runfile)
