#!/usr/bin/env bash
# Tests submit.sh on a real one-node Slurm, which it installs, starts in a network
# namespace of its own, and stops. It needs root on Debian or Ubuntu.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [ "${1:-}" != inside ]; then
  if ! hash slurmctld munged ip 2>/dev/null; then
    apt-get update -qq && apt-get install -qq -y slurm-wlm munge iproute2 >/dev/null
  fi
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  go build -o "$work/bin/deblur" ./cmd/deblur
  PATH=$work/bin:$PATH unshare -n "$PWD/scripts/slurm/test.sh" inside "$work"
  CAROM_RESULT=$work/out/merged go test -count=1 -run TestAgreesWithAnIndependentSampler ./cmd/deblur
  exit
fi

work=$2 host=$(hostname -s)
chmod 755 "$work"
ip link set lo up
ip addr add 127.0.0.2/8 dev lo # names resolve only if there is an address besides 127.0.0.1
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=carom
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.sock,cred_expire=5
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
CONF

daemons=()
daemon() { "$@" >>"$work/daemons.log" 2>&1 & daemons+=($!); }
trap 'scancel --me 2>/dev/null; kill "${daemons[@]}"; wait' EXIT
await() {
  for _ in $(seq 1200); do eval "$1" && return; sleep 0.25; done
  echo "gave up waiting for: $1" && tail -n 30 "$work/daemons.log" "$work"/out/*.log && false
}

mkdir "$work/state" "$work/spool"
mungekey -c -k "$work/key"
daemon munged -F --key-file="$work/key" -S "$work/munge.sock" --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" --origin=127.0.0.1
await '[ -S "$work/munge.sock" ]'
daemon slurmctld -D -c
daemon slurmd -D
await 'sinfo -h -o %t 2>/dev/null | grep -q idle'

read -r array _ < <(scripts/slurm/submit.sh "$work/out" 4 testdata/kinks/y.npy --psf box:3 --boundary periodic \
  --sigma 8 --alpha 0.25 --time 8s --checkpoint-every 1s)
await '[ -e "$work/out/task-1/checkpoint.bin" ]'
scontrol requeue "${array}_1"
await 'squeue -h -j "${array}_1" -o %t | grep -q PD'
scontrol update JobId="${array}_1" StartTime=now
await '[ -e "$work/out/merged/summary.json" ] && [ -z "$(squeue -h)" ]'

grep resuming "$work/out/task-1.log"
grep -h '"seed"\|"workers"\|"finished"' "$work"/out/task-*/summary.json | paste - - -
cat "$work/out/merge.log"
[ "$(grep -l '"finished": true' "$work"/out/task-*/summary.json | wc -l)" = 4 ]
