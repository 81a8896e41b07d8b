#!/usr/bin/env bash
# Runs examples/slurm on a real one-node Slurm, kills one task, and checks that the task is requeued,
# that it resumes, and that the merged answer is byte for byte that of a single run.
#
#   sudo scripts/slurm-check.sh [BINARY]
#
# It needs Linux and Debian's slurmctld, slurmd, slurm-client and iproute2. The daemons run without
# authentication, so they get network and process namespaces of their own, which end with the script.
set -euo pipefail

project=$(dirname "$(dirname "$(realpath "$0")")")
LCGSCOPE=$(realpath "${1:-$project/target/release/lcgscope}")
export LCGSCOPE

fail() {
    echo "slurm-check: $1" >&2
    exit 1
}

if (($$ != 1)) || [[ ${2:-} != --inside ]]; then
    ((EUID == 0)) || fail "run this as root: it makes namespaces and starts slurmd"
    [[ -x $LCGSCOPE ]] || fail "$LCGSCOPE is missing: run cargo build --release"
    for program in slurmctld slurmd sbatch ip unshare; do
        command -v "$program" >/dev/null || fail "$program is not on PATH"
    done
    exec unshare --net --uts --pid --mount-proc --kill-child "$0" "$LCGSCOPE" --inside
fi

work=$(mktemp -d)
trap 'if (($? == 0)); then rm -rf "$work"; else echo "the logs are in $work" >&2; fi' EXIT
cd "$work"

# wait_for SECONDS WHAT COMMAND...
wait_for() {
    local deadline=$((SECONDS + $1)) what=$2
    shift 2
    until "$@" 2>/dev/null; do
        ((SECONDS < deadline)) || fail "gave up waiting for $what"
        sleep 0.2
    done
}

node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
queue_is_empty() { local jobs && jobs=$(squeue --noheader) && [[ -z $jobs ]]; }
has_saved_work() { grep --quiet '"tested": *"[1-9]' "$1"; }

start_slurm() {
    hostname localhost
    ip link set lo up
    # Slurm resolves names with AI_ADDRCONFIG, which wants an address besides 127.0.0.1.
    ip link add slurm0 type veth peer name slurm1
    ip address add 127.1.0.2/32 dev slurm0
    ip link set slurm0 up

    mkdir state spool
    export SLURM_CONF=$work/slurm.conf
    cat >"$SLURM_CONF" <<CONF
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
# A requeued task waits this long before it starts again.
AuthInfo=cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=1000
PartitionName=all Nodes=localhost Default=YES State=UP
CONF
    slurmctld -D >slurmctld.log 2>&1 &
    slurmd -D >slurmd.log 2>&1 &
    wait_for 60 "the node to come up" node_is_idle
}

start_slurm
echo "$(sinfo --version) is up"

# A shard must outlast its first checkpoints, however fast this machine is.
search=(-m 2^64 --kind lcg --min-score 0.74 --seed 1)
rate=$("$LCGSCOPE" search "${search[@]}" --time 1s --threads 1 --format json |
    sed -n 's/.*"tested": *"\([0-9]*\)".*/\1/p')
search+=(--samples "$((rate * 30))")

"$project/examples/slurm/submit.sh" run 3 "${search[@]}" | tee jobs
array=$(sed -n 's/^search: job //p' jobs)

wait_for 120 "shard 2 to save its work" has_saved_work run/shard-2.checkpoint
job=$(squeue --noheader --jobs="${array}_2" --format=%A)
victim=
for pid in $(scontrol listpids "$job" | awk 'NR > 1 { print $1 }'); do
    if [[ /proc/$pid/exe -ef $LCGSCOPE ]]; then victim=$pid; fi
done
[[ -n $victim ]] || fail "shard 2 is not running"
kill -KILL "$victim"
echo "killed shard 2"

wait_for 600 "the jobs to end" queue_is_empty
[[ $(scontrol show job "${array}_2") == *Restarts=1* ]] || fail "shard 2 was not requeued"
grep 'resuming' run/shard-2.log || fail "shard 2 did not resume from its checkpoint"
[[ -s run/result.json && -s run/result.txt ]] || fail "the merge did not run"

"$LCGSCOPE" search "${search[@]}" -o single.json
cmp single.json run/result.json || fail "the merged answer differs from a single run's"
cat run/result.txt
echo "ok: shard 2 was killed, requeued and resumed, and the merge equals a single run"
