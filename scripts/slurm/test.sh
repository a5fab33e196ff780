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
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=500
PartitionName=closed Nodes=ALL Default=YES State=DOWN
PartitionName=open Nodes=ALL State=UP
CONF

daemons=()
daemon() { "$@" >>"$work/daemons.log" 2>&1 & daemons+=($!); }
trap 'scancel --me 2>/dev/null; kill "${daemons[@]}"; wait' EXIT
await() {
  for _ in $(seq 1200); do eval "$1" && return; sleep 0.25; done
  echo "gave up waiting for: $1" && tail -n 30 "$work/daemons.log" "$work"/*/*.log && false
}

mkdir "$work/state" "$work/spool"
mungekey -c -k "$work/key"
daemon munged -F --key-file="$work/key" -S "$work/munge.sock" --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" --origin=127.0.0.1
await '[ -S "$work/munge.sock" ]'
daemon slurmctld -D -c
daemon slurmd -D
await 'sinfo -h -o %t 2>/dev/null | grep -q idle'

# A job that is not given these options stays in the closed partition.
export SBATCH_OPTIONS=--partition=open
problem=(--psf box:3 --boundary periodic --sigma 8 --alpha 0.25)
submit() { scripts/slurm/submit.sh "$@" >"$work/ids" && read -r array merge estimate <"$work/ids"; }
drain() { await '[ -z "$(squeue -h)" ]'; }
field() { sed -n "s/^ \"$2\": \(.*\),$/\1/p" "$1/summary.json"; }
expect() { test "$@" || { echo "line ${BASH_LINENO[0]}: expected $*" && tail -n 30 "$work"/*/*.log && false; }; }
refused() {
  if submit "${@:2}" 2>"$work/refusal"; then echo "line ${BASH_LINENO[0]}: it was accepted" && return 1; fi
  grep "$1" "$work/refusal"
}
requeue_and_drain() {
  await '[ -e "$out/task-1/checkpoint.bin" ]'
  scontrol requeue "${array}_1"
  await 'squeue -h -j "${array}_1" -o %t | grep -q PD'
  scontrol update JobId="${array}_1" StartTime=now
  drain
  grep resuming "$out/task-1.log"
  cat "$out/merge.log"
}

echo '== four tasks, of which one is requeued'
out=$work/out input=$work/y.npy
cp testdata/kinks/y.npy "$input"
request=("$input" "${problem[@]}" --time 8s --checkpoint-every 1s)
submit "$out" 4 "${request[@]}"
refused 'still using' "$out" 4 "${request[@]}"
SQUEUE_PARTITION=closed refused 'still using' "$out" 4 "${request[@]}"
echo "NoSuchSetting=1" >"$work/broken.conf"
SLURM_CONF=$work/broken.conf refused 'squeue cannot tell' "$out" 4 "${request[@]}"
requeue_and_drain
for folder in "$out"/task-? "$out/merged"; do expect "$(field "$folder" finished)" = true; done
expect "$(field "$out/merged" chains)" = 4

echo '== another problem in the used folder, by its flags or by the content of its file'
refused 'choose another folder' "$out" 4 "${request[@]/0.25/0.5}"
cp testdata/kinks/mean.npy "$input"
refused 'choose another folder' "$out" 4 "${request[@]}"
expect -z "$(squeue -h)"

echo '== four pieces of a stack, of which one is requeued, give what they give without Slurm'
out=$work/pieces
request=(testdata/volume/y.npy --volume --aspect 2.5 --psf testdata/volume/psf.npy --noise poisson --margin 3 --draws 1500 --checkpoint-every 0.2s)
submit --pieces "$out" 4 "${request[@]}"
expect -z "$estimate"
requeue_and_drain
for piece in 1 2 3 4; do deblur "${request[@]}" --piece $piece/4 -q -o "$work/piece-$piece"; done
deblur merge "$work"/piece-? -q -o "$work/joined"
for array in mean sd lower upper; do cmp "$out/merged/$array.npy" "$work/joined/$array.npy"; done
expect "$(field "$out/merged" finished) $(field "$out/merged" exact)" = 'true false'
refused 'choose another folder' --pieces "$out" 6 "${request[@]}"

echo '== the adaptive prior is estimated once, and serves a task that is added later'
adaptive="$work/adaptive prior"
picture=(testdata/kinks/y.npy --psf box:3 --boundary periodic --draws 8)
SBATCH_OPTIONS+=' -a 0-1%1' submit "$adaptive" 2 "${picture[@]}" --prior adaptive
expect -n "$estimate"
expect "$(for job in "$estimate" "$merge"; do scontrol -o show job "$job"; done | grep -c ArrayJobId)" = 0
drain
echo 99999 >"$adaptive/slurm-jobs.txt" # as if Slurm had forgotten the jobs
expect "$(field "$adaptive/weights" draws)" = 2
submit "$adaptive" 3 "${picture[@]}" --prior adaptive
expect -z "$estimate"
drain
expect "$(grep -lF -- "$adaptive/weights" "$adaptive"/task-?/job.json | wc -l)" = 3
expect "$(field "$adaptive/merged" prior) $(field "$adaptive/merged" draws)" = '"adaptive" 24'

echo '== the weights of an earlier run and a map, of which neither may change'
out=$work/reused map=$work/sigma.npy
cp testdata/kinks/sd.npy "$map"
request=("${picture[@]}" --prior=adaptive --weights "$adaptive/weights" --sigma="$map")
submit "$out" 2 "${request[@]}"
expect -z "$estimate"
drain
cmp "$adaptive/weights/job_alpha.npy" "$out/task-1/job_alpha.npy"
expect "$(field "$out/merged" finished) $(field "$out/merged" chains)" = 'true 2'
cp testdata/kinks/mean.npy "$map"
refused 'choose another folder' "$out" 2 "${request[@]}"
cp testdata/kinks/sd.npy "$map"
scripts/slurm/task.sh --claim "$out" "${request[@]}"
cp "$adaptive/weights/job_beta.npy" "$adaptive/weights/job_alpha.npy"
refused 'choose another folder' "$out" 2 "${request[@]}"

echo '== a catalogue of regions may not change either'
out=$work/catalogued sources=$work/sources.csv
printf 'row,col,radius\n1,1,1\n' >"$sources"
scripts/slurm/task.sh --claim "$out" "${picture[@]}" --region "$sources"
SLURM_ARRAY_TASK_ID=0 scripts/slurm/task.sh "$out" "${picture[@]}" --region "$sources"
echo 2,2,1 >>"$sources"
refused 'choose another folder' "$out" 2 "${picture[@]}" --region "$sources"

echo '== an estimate that fails leaves nothing in the queue'
out=$work/failed
submit "$out" 1 "${picture[@]}" --prior=adaptive --sigma "$work/absent.npy"
drain
grep 'is not a file' "$out/weights.log"
expect ! -e "$out/merged/summary.json"

echo '== a task keeps to the memory that it was given, though nothing here enforces that'
for memory in --mem=80M '--mem-per-cpu=40M --cpus-per-task=2'; do
  out=$work/memory${memory//[^a-z]/}
  SBATCH_OPTIONS+=" $memory" submit "$out" 1 testdata/camera-blurred.png --psf box:3 --boundary periodic
  drain
  grep ' 80 MiB is available' "$out/task-0.log"
done

echo '== one task times out and one never starts, in a folder with an awkward name'
export LC_ALL=C
out="$work/résultat d'essai 100%a"
request=(testdata/kinks/y.npy "${problem[@]}" --time 1h --checkpoint-every 1s)
SBATCH_OPTIONS+=' --time=1 --array=0-1%1' submit "$out" 2 "${request[@]}"
scancel "${array}_1"
drain
grep 'DUE TO TIME LIMIT' "$out/task-0.log"
grep 'left out.*task-1' "$out/merge.log"
expect "$(scontrol -o show job "$merge" | grep -c JobState=COMPLETED)" = 1
expect "$(field "$out/merged" finished) $(field "$out/merged" chains)" = 'false 1'
earlier=$(field "$out/merged" draws)

echo '== the same request again goes on, until it is warned to stop'
touch "$work/resubmitted"
submit "$out" 2 "${request[@]}"
await '[ "$out/task-0/checkpoint.bin" -nt "$work/resubmitted" ] && [ -e "$out/task-1/checkpoint.bin" ]'
scancel --batch --signal=USR1 "$array"
drain
grep resuming "$out/task-0.log"
expect "$(field "$out/task-0" draws)" -gt "$earlier"
expect "$(field "$out/merged" finished) $(field "$out/merged" chains)" = 'false 2'
expect "$(field "$out/merged" draws)" = $(($(field "$out/task-0" draws) + $(field "$out/task-1" draws)))
