#!/usr/bin/env bash
# Runs one deblur chain in each task of a Slurm array, and then merges them into DIR/merged.
#
#   submit.sh [--pieces] DIR TASKS INPUT --psf PSF [deblur's flags]
#
# With --pieces, each task restores one piece of the picture instead, and the merge joins them.
# Options for sbatch, such as the CPUs of a task, go in SBATCH_OPTIONS. Every job gets them, and the merge
# then MERGE_OPTIONS. Under the adaptive prior, a job before the array estimates the weights for all the tasks.
# It prints the ids of the array, the merge and any such job, as sbatch --parsable does. The same command again goes on with unfinished tasks.
set -euo pipefail -o noglob
refuse() { echo "submit.sh: $*" >&2 && exit 1; }
pieces=false
if [[ ${1:-} == --pieces ]]; then pieces=true && shift; fi
[[ $# -ge 3 && $2 =~ ^[1-9][0-9]*$ ]] || refuse "usage: submit.sh [--pieces] DIR TASKS INPUT --psf PSF [deblur's flags]"
here=$(dirname "$0") dir=$1 tasks=$2
shift 2
[[ $dir != -* ]] || dir=./$dir
adaptive=false weighted=false walls=false encoded=false lifted=false chosen=false previous=''
for word; do
  [[ ${word%%=*} != --piece ]] || refuse "the tasks number their own pieces: leave out --piece, and put --pieces first"
  $pieces || [[ $tasks == 1 || ${word%%=*} != --seed ]] || refuse "tasks with one seed cannot be merged: leave out --seed"
  [[ $word != --no-checkpoint ]] || refuse "a task needs its checkpoint to be merged or requeued: leave out --no-checkpoint"
  [[ $word != --prior=adaptive && $previous=$word != --prior=adaptive ]] || adaptive=true
  [[ ${word%%=*} != --weights ]] || weighted=true
  [[ $word != --positive && $word != --noise=poisson && $previous=$word != --noise=poisson ]] || walls=true
  [[ $word != --gamma=* && $previous != --gamma || ${word#--gamma=} =~ ^1(\.0*)?(,|$) ]] || encoded=true
  [[ $word != --no-positive ]] || lifted=true
  [[ ! ${word%%=*} =~ ^--(prior|alpha|beta|l1)$ ]] || chosen=true
  previous=$word
done
if $encoded && ! $lifted; then walls=true; fi
if $walls && ! $chosen; then adaptive=true; fi # it is their default
if $pieces; then adaptive=false && set -- "$@" --piece "/$tasks"; fi # pieces agree on their weights by themselves

# A job is ID or ID;CLUSTER. This prints the option that leads to its cluster, if it names one.
cluster_of() { [[ $1 != *\;* ]] || echo "--clusters=${1#*;}"; }

if [ -e "$dir/slurm-jobs.txt" ]; then
  unset "${!SQUEUE_@}" # the user's filters could hide a job
  for job in $(<"$dir/slurm-jobs.txt"); do
    # shellcheck disable=SC2046 # it may be no word
    if answer=$(squeue --noheader --all $(cluster_of "$job") --jobs="${job%%;*}" 2>&1); then
      ! grep -qvE '^(CLUSTER: |squeue: |$)' <<<"$answer" || refuse "job $job is still using $dir: wait for it, or cancel it"
    elif [[ $answer != *'Invalid job id'* ]]; then # which is said of one that ended long ago
      refuse "squeue cannot tell whether job $job is still using $dir ($answer): try again, or remove $dir/slurm-jobs.txt if it has ended"
    fi
  done
fi
sh "$here/task.sh" --claim "$dir" "$@"

logs=${dir//%/%%} # sbatch expands % in the name of a log
single=(--parsable --open-mode=append) # the options of a job that is not an array
unset SBATCH_ARRAY_INX
previous=''
for word in ${SBATCH_OPTIONS:-}; do # they may throttle the tasks, in any of sbatch's spellings
  [[ $word =~ ^(-a|--ar) || $previous =~ ^(-a|--ar[ray]*)$ ]] || single+=("$word")
  previous=$word
done

# Tasks that estimated their own maps would disagree if their CPUs differed, or if time cut one short.
mode='' estimate=''
if $adaptive && ! $weighted; then
  mode=--estimated
  if ! grep -qs '"finished": true' "$dir/weights/summary.json"; then
    estimate=$(sbatch --requeue --output="$logs/weights.log" "${single[@]}" "$here/task.sh" --estimate "$dir" "$@")
    echo "$estimate" >"$dir/slurm-jobs.txt"
  fi
fi

# If the estimate fails, the tasks start, say so and end. With afterok they would stay in the queue.
# A job can wait only for one on its own cluster, so the first job's choice binds the others.
# shellcheck disable=SC2046,SC2086 # the options are several words
array=$(sbatch --parsable --array="0-$((tasks - 1))" --requeue --open-mode=append --output="$logs/task-%a.log" ${SBATCH_OPTIONS:-} \
  $(cluster_of "$estimate") ${estimate:+--dependency=afterany:${estimate%%;*}} "$here/task.sh" $mode "$dir" "$@")
echo "$array${estimate:+ $estimate}" >"$dir/slurm-jobs.txt"

# A task that timed out or failed must not hold up the others' draws.
# shellcheck disable=SC2046,SC2086
merge=$(sbatch --output="$logs/merge.log" "${single[@]}" ${MERGE_OPTIONS:-} \
  $(cluster_of "$array") --dependency="afterany:${array%%;*}" "$here/merge.sh" "$dir" "$tasks") ||
  refuse "the tasks are job $array, but their merge was not accepted: when they have ended, run $here/merge.sh $dir $tasks"
echo "$array $merge${estimate:+ $estimate}" | tee "$dir/slurm-jobs.txt"
