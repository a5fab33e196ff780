#!/usr/bin/env bash
# Runs one deblur chain in each task of a Slurm array, and then merges them into DIR/merged.
#
#   submit.sh DIR TASKS INPUT --psf PSF [deblur's flags]
#
# Options for sbatch, such as the CPUs of a task, go in SBATCH_OPTIONS. It prints the ids of both jobs.
set -euo pipefail
dir=$1 tasks=$2
shift 2
mkdir -p "$dir"

# shellcheck disable=SC2086 # the options are several words
array=$(sbatch --parsable --array="0-$((tasks - 1))" --requeue --open-mode=append --output="$dir/task-%a.log" ${SBATCH_OPTIONS:-} \
  "$(dirname "$0")/task.sh" "$dir" "$@")
array=${array%%;*}

folders=()
for ((task = 0; task < tasks; task++)); do folders+=("$dir/task-$task"); done
merge=$(sbatch --parsable --dependency="afterok:$array" --output="$dir/merge.log" \
  --wrap "exec deblur merge $(printf '%q ' "${folders[@]}" -o "$dir/merged") --overwrite")
echo "$array ${merge%%;*}"
