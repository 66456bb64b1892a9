#!/bin/bash
# A study as a Slurm job array. With optrial's environment active:  sbatch array.sh +sweep=cec2017
#SBATCH --array=1-10 --nodes=1 --ntasks=1 --cpus-per-task=8
#SBATCH --time=4:00:00 --requeue --open-mode=append
shards=10   # as in --array above; Slurm's own count would change when you submit some tasks again

exec optrial run "$@" shard="$SLURM_ARRAY_TASK_ID/$shards" cluster.workers="$SLURM_CPUS_PER_TASK"
