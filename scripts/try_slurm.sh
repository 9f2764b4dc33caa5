#!/usr/bin/env bash
# Starts a Slurm cluster of two nodes on this machine, runs the trials of
# tests/end_to_end/slurm_trials.py on it, and stops it. It needs root and Debian 12. The cluster has
# a loopback network and processes of its own, so it meets no other Slurm and leaves nothing running.
# Usage: try_slurm.sh [OPTION of pytest]...
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ -z ${MLARM_CLUSTER:-} ]]; then
  ((EUID == 0)) || { echo "$0: needs root, to start Slurm's daemons" >&2 && exit 2; }
  scripts/install.sh test slurm
  # shellcheck source=scripts/environment.sh
  source scripts/environment.sh
  scripts/build.sh datagen pca train simulate analyze
  MLARM_CLUSTER=$(mktemp -d)
  export MLARM_CLUSTER
  trap 'rm -rf "$MLARM_CLUSTER"' EXIT
  /usr/bin/python3 -m venv "$MLARM_CLUSTER/venv"
  "$MLARM_CLUSTER/venv/bin/pip" install --quiet --config-settings=build-dir=build-wheel '.[dask]'
  unshare --net --uts --pid --mount-proc --kill-child scripts/try_slurm.sh "$@"
  exit
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, the resolver denies that there is IPv4
hostname localhost
cluster=$MLARM_CLUSTER
mkdir "$cluster"/{state,spool_one,spool_two}
export SLURM_CONF=$cluster/slurm.conf
# The nodes claim the size that the manual's lines for Dask ask for. Short waits keep the trials quick.
cat >"$SLURM_CONF" <<END
ClusterName=trial
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$cluster/munge.socket,cred_expire=10
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool_%n
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/%n.pid
SlurmctldLogFile=$cluster/slurmctld.log
SlurmdLogFile=$cluster/%n.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=1000
SchedulerParameters=batch_sched_delay=0,sched_interval=2
SlurmdParameters=config_overrides
SlurmdTimeout=20
ReturnToService=2
NodeName=DEFAULT CPUs=32 RealMemory=65536
NodeName=one NodeHostname=localhost NodeAddr=127.0.0.1 Port=17001
NodeName=two NodeHostname=localhost NodeAddr=127.0.0.1 Port=17002
PartitionName=all Nodes=one,two Default=YES
END
mungekey --create --keyfile="$cluster/munge.key"
munged --force --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
  --pid-file="$cluster/munge.pid" --log-file="$cluster/munge.log" --seed-file="$cluster/munge.seed" 2>/dev/null
slurmctld
slurmd -N one
slurmd -N two
if ! timeout 60 srun --nodes=2 true; then
  tail "$cluster"/*.log >&2
  exit 1
fi
/usr/bin/python3 -B -m pytest -v -p no:cacheprovider tests/end_to_end/slurm_trials.py "$@"
