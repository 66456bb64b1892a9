#!/bin/bash
# A study on Slurm. With optrial's environment active:  sbatch slurm.sh +sweep=cec2017
#SBATCH --nodes=4 --ntasks-per-node=1 --cpus-per-task=32
#SBATCH --time=4:00:00 --requeue --open-mode=append
set -eu
trap : TERM                         # on Slurm's signal, wait until the study has saved its runs
cores=$SLURM_CPUS_PER_TASK

if ((SLURM_JOB_NUM_NODES == 1)); then
  exec optrial run "$@" cluster.workers="$cores"
fi

# Without this file, Ray's head asks the cloud metadata addresses who the provider is.
[[ -e ~/ray_bootstrap_config.yaml ]] || echo '{}' >~/ray_bootstrap_config.yaml
RAY_AUTH_TOKEN=$(openssl rand -hex 32)
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token
# The address by which Slurm reaches this node, or else its first IPv4 address; never loopback.
node=$(sinfo --noheader --nodes="$SLURMD_NODENAME" --format=%o | head -1)
ip=$({ getent ahostsv4 "${node:-$(hostname)}"; ip -4 -brief address show up; } |
  grep -Eo '[0-9]+(\.[0-9]+){3}' | grep -v '^127\.' | head -1)
: "${ip:?this node has no IPv4 address that the others could reach}"
port=$((20000 + SLURM_JOB_ID % 10000))
trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT

# This node keeps one core for the driver.
ray start --head --node-ip-address="$ip" --port=$port --num-cpus=$((cores - 1)) \
  --include-dashboard=false --disable-usage-stats --block >/dev/null &
until ray status --address="$ip:$port" 2>/dev/null | grep -q '^Active'; do kill -0 $!; sleep 1; done

others=$((SLURM_JOB_NUM_NODES - 1))
srun --nodes=$others --ntasks=$others --cpus-per-task="$cores" --exclude="$SLURMD_NODENAME" \
  --kill-on-bad-exit=0 --wait=0 ray start --address="$ip:$port" --num-cpus="$cores" --block &

optrial run "$@" cluster.address="$ip:$port"
