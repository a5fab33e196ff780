#!/usr/bin/env bash
# Runs one deblur chain in each task of a Slurm array, and then merges them into DIR/merged.
#
#   submit.sh DIR TASKS INPUT --psf PSF [deblur's flags]
#
# Options for sbatch, such as the CPUs of a task, go in SBATCH_OPTIONS. The merge job gets them too, and
# then MERGE_OPTIONS. It prints the ids of both jobs. The same command again goes on with unfinished tasks.
set -euo pipefail -o noglob
refuse() { echo "submit.sh: $*" >&2 && exit 1; }
[[ $# -ge 3 && $2 =~ ^[1-9][0-9]*$ ]] || refuse "usage: submit.sh DIR TASKS INPUT --psf PSF [deblur's flags]"
here=$(dirname "$0") dir=$1 tasks=$2
shift 2
[[ $dir != -* ]] || dir=./$dir
for word; do
  [[ $tasks == 1 || ${word%%=*} != --seed ]] || refuse "tasks with one seed cannot be merged: leave out --seed"
done

if [ -e "$dir/slurm-jobs.txt" ]; then
  for job in $(<"$dir/slurm-jobs.txt"); do
    # squeue fails for a job that Slurm has forgotten.
    [ -z "$(squeue --noheader --jobs="$job" 2>/dev/null)" ] || refuse "job $job is still using $dir: wait for it, or cancel it"
  done
fi
sh "$here/task.sh" --claim "$dir" "$@"

logs=${dir//%/%%} # sbatch expands % in the name of a log
# shellcheck disable=SC2086 # the options are several words
array=$(sbatch --parsable --array="0-$((tasks - 1))" --requeue --open-mode=append --output="$logs/task-%a.log" ${SBATCH_OPTIONS:-} \
  "$here/task.sh" "$dir" "$@")
array=${array%%;*}
echo "$array" >"$dir/slurm-jobs.txt"

options=(--parsable --open-mode=append --output="$logs/merge.log")
for word in ${SBATCH_OPTIONS:-} ${MERGE_OPTIONS:-}; do
  [[ $word == --array=* ]] || options+=("$word") # it may throttle the tasks, but there is one merge
done
# A task that timed out or failed must not hold up the others' draws.
merge=$(sbatch "${options[@]}" --dependency="afterany:$array" "$here/merge.sh" "$dir" "$tasks") ||
  refuse "the tasks are job $array, but their merge was not accepted: when they have ended, run $here/merge.sh $dir $tasks"
echo "$array ${merge%%;*}" | tee "$dir/slurm-jobs.txt"
