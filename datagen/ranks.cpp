#include "datagen/ranks.hpp"

#include <cstdlib>
#include <optional>

#ifdef MLARM_MPI
#include <mpi.h>
#endif

namespace mlarm {
namespace {

struct Place {
  Shard shard;
  bool by_mpirun;
};

/// The place of this process, if these variables tell it.
std::optional<Shard> shard_in(const char* rank_name, const char* size_name) {
  const char* rank = std::getenv(rank_name);
  const char* size = std::getenv(size_name);
  if (rank == nullptr || size == nullptr) return {};
  const Shard shard{std::strtoul(rank, nullptr, 10), std::strtoul(size, nullptr, 10)};
  return shard.index < shard.count ? std::optional(shard) : std::nullopt;
}

Place own_place() {
  // `mpirun` comes first, since within a job it leaves Slurm's variables set too.
  if (const auto shard = shard_in("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"))
    return {*shard, true};
  const auto by_srun = shard_in("SLURM_PROCID", "SLURM_STEP_NUM_TASKS");
  // Under `srun`, MPI aborts unless it was built for that cluster's Slurm, so it is left alone.
  if (const auto shard = shard_in("PMI_RANK", "PMI_SIZE")) return {*shard, !by_srun};
  return {by_srun.value_or(Shard{0, 1}), false};
}

/// False if there is no MPI, or if it belongs to another launcher and sees no other process.
bool generate_with_mpi([[maybe_unused]] const DatagenSettings& settings,
                       [[maybe_unused]] const DatagenOutput& output) {
#ifdef MLARM_MPI
  int threading = 0;
  int rank = 0;
  int ranks = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks > 1) generate_shard(settings, output, {std::size_t(rank), std::size_t(ranks)});
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();  // the other ranks need not spin while the first merges
  if (ranks > 1 && rank == 0) merge_shards(settings, output, ranks);
  return ranks > 1;
#else
  return false;
#endif
}

}  // namespace

bool started_as_rank() { return own_place().shard.count > 1; }

void generate_on_ranks(const DatagenSettings& settings, const DatagenOutput& output) {
  const Place place = own_place();
  if (place.by_mpirun && generate_with_mpi(settings, output)) return;
  generate_together(settings, output, place.shard);
}

}  // namespace mlarm
