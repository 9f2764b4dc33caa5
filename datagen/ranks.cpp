#include "datagen/ranks.hpp"

#include <cstdlib>

#include "support/error.hpp"

#ifdef MLARM_MPI
#include <mpi.h>
#endif

namespace mlarm {

bool started_as_rank() {
  // Open MPI's launcher, those that speak PMI, and Slurm's with PMIx.
  const auto several = [](const char* name) {
    const char* size = std::getenv(name);
    return size != nullptr && std::strtol(size, nullptr, 10) > 1;
  };
  return several("OMPI_COMM_WORLD_SIZE") || several("PMI_SIZE") ||
         (std::getenv("PMIX_RANK") != nullptr && several("SLURM_STEP_NUM_TASKS"));
}

#ifdef MLARM_MPI

void generate_on_ranks(const DatagenSettings& settings, const DatagenOutput& output) {
  int threading = 0;
  int rank = 0;
  int ranks = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  generate_shard(settings, output, {std::size_t(rank), std::size_t(ranks)});
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();  // the other ranks need not spin while the first merges
  if (rank == 0) merge_shards(settings, output, ranks);
}

#else

void generate_on_ranks(const DatagenSettings& /*settings*/, const DatagenOutput& /*output*/) {
  throw InputError(
      "this build has no MPI. Run scripts/install.sh mpi and cmake --preset release, and build "
      "again; or use --shard and --merge");
}

#endif

}  // namespace mlarm
