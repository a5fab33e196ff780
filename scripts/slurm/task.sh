#!/bin/sh
# One task of submit.sh. deblur takes its seed and its workers from Slurm's variables.
# When the task is pre-empted, deblur gets SIGTERM and writes a checkpoint, and the requeued task goes on from it.
folder=$1/task-$SLURM_ARRAY_TASK_ID
shift
if [ -e "$folder/job.json" ]; then
  echo "resuming $folder"
  exec deblur resume "$folder"
fi
exec deblur "$@" -o "$folder" --overwrite
