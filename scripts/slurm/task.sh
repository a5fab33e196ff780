#!/bin/sh
# One task of submit.sh. deblur takes its seed and its workers from Slurm's variables. When the task is
# pre-empted or times out, deblur gets SIGTERM and writes a checkpoint, and the next attempt goes on from it.
#
#   task.sh [--claim | --estimate | --estimated] DIR INPUT --psf PSF [deblur's flags]
#
# It refuses a DIR that holds the runs of another request. With --claim it does no more than that.
# --estimate leaves the noise and the prior in DIR/weights, and a task with --estimated takes them from there.
# A last argument of /N, after --piece, gets the number of the task's piece before it.
set -eu
mode=
case $1 in --claim | --estimate | --estimated) mode=$1 && shift ;; esac
dir=$1
shift

# A request is the arguments, and the content of the files that they name. Of a run's folder, that is its job.
describe() {
  for word; do
    printf '%s\n' "$word"
    case $word in --*=*) word=${word#*=} ;; esac
    [ -f "$word" ] || word=${word%\[*\]} # a part of a file
    if [ -f "$word" ]; then printf '\tcksum %s\n' "$(cksum <"$word")"; fi
    if [ -f "$word/job.json" ]; then printf '\tcksum %s\n' "$(cat -- "$word/job.json" "$word"/job_*.npy | cksum)"; fi
  done
}

used() {
  for file in "$dir"/task-*/job.json "$dir"/task-*/pieces.json "$dir"/task-*/summary.json "$dir/weights/job.json" "$dir/merged/summary.json"; do
    if [ -e "$file" ]; then return; fi
  done
  false
}

request=$(describe "$@") record=$dir/slurm-request.txt
if [ "$request" != "$(cat "$record" 2>/dev/null)" ]; then
  if used; then
    echo "$dir holds runs that were not submitted with these arguments and input files: choose another folder, or remove this one" >&2
    exit 1
  fi
  mkdir -p "$dir"
  printf '%s\n' "$request" >"$record.$$" && mv "$record.$$" "$record"
fi

case $mode in
  --claim) exit ;;
  --estimate) set -- "$@" --chains 1 --draws 2 && folder=$dir/weights ;; # the shortest run there is
  --estimated) set -- "$@" --weights "$dir/weights" && folder=$dir/task-$SLURM_ARRAY_TASK_ID ;;
  *) folder=$dir/task-$SLURM_ARRAY_TASK_ID ;;
esac
previous=
for word; do
  shift
  case $previous$word in --piece/*) word=$((SLURM_ARRAY_TASK_ID + 1))$word ;; esac
  set -- "$@" "$word"
  previous=$word
done
if [ -e "$folder/job.json" ] || [ -e "$folder/pieces.json" ]; then
  echo "resuming $folder"
  exec deblur resume "$folder"
fi
exec deblur "$@" -o "$folder" --overwrite
