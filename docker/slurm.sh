#!/bin/bash
#SBATCH --job-name=wecfarm
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=01:00:00
#SBATCH --requeue
#
# With wecfarm's environment active: sbatch docker/slurm.sh scenario=all executions=1000
# A requeued job has the same number, so it resumes in the same results folder.
set -euo pipefail

# Compiled kernels stay in your own cache from job to job, although Ray gets another home folder below.
export WECFARM_CACHE=${WECFARM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/wecfarm}

scratch=$(mktemp -d /tmp/wecfarm.XXXXXX)
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0

mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
port=$((20000 + SLURM_JOB_ID % 10000))
address="${nodes[0]}:$port"

# Ray gets a home folder of its own on each node. With this file in it, Ray probes no cloud metadata address.
start_ray() {
    local node=$1
    shift
    # shellcheck disable=SC2016
    srun --overlap --nodes=1 --ntasks=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" --nodelist="$node" \
        bash -c 'export HOME=$0; mkdir -p "$HOME"; echo "{}" > "$HOME/ray_bootstrap_config.yaml"; exec ray start "$@"' \
        "$scratch" --block --num-cpus="$SLURM_CPUS_PER_TASK" --object-store-memory=1000000000 --disable-usage-stats "$@" &
}
# A node that has died already must not change the sweep's exit code.
trap 'jobs -p | xargs -r kill 2> /dev/null || true' EXIT

start_ray "${nodes[0]}" --head --port="$port" --temp-dir="$scratch/ray" --include-dashboard=false
for _ in {1..60}; do
    if ray health-check --address="$address" 2> /dev/null; then break; fi
    sleep 2
done
for node in "${nodes[@]:1}"; do
    start_ray "$node" --address="$address"
done

wecfarm sweep runner.address="$address" output_dir="results/slurm-$SLURM_JOB_ID" "$@"
