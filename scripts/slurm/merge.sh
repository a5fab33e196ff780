#!/bin/sh
# The last job of submit.sh. It pools whatever draws the tasks have made, or joins their pieces, and says if any is missing or unfinished.
#
#   merge.sh DIR TASKS
set -eu
dir=$1 task=$2
set --
while [ $((task -= 1)) -ge 0 ]; do set -- "$dir/task-$task" "$@"; done
exec deblur merge "$@" -o "$dir/merged" --overwrite --skip-unusable
