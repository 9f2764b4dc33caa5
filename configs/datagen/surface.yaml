# The library and labels of models/surface, which refines red cells and capsules in three dimensions.
labels: surface
seed: 1
runs: 480           # random cases; each is run at up to six degrees
highest_degree: 23  # of the shapes to refine: odd, and from 13 to 23
most_strain: 11
