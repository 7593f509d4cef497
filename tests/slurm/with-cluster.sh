#!/usr/bin/env bash
# Runs a command while a real one-node SLURM is up, and then takes it down. For a disposable machine.
set -euo pipefail

# The job-step plugin clears SLURM_CONF, so the configuration must be at the default location.
conf=/etc/slurm/slurm.conf
refuse() { echo "with-cluster.sh: $1" >&2; exit 1; }
[ "$(id -u)" = 0 ] || refuse "needs root, to write $conf and start the daemons"
[ ! -e $conf ] || refuse "$conf exists, and a configured SLURM is left alone"
for program in munged slurmctld slurmd sbatch; do
    command -v $program >/dev/null || refuse "no $program: apt-get install slurmctld slurmd slurm-client munge"
done

state=$(mktemp -d)
chmod 755 "$state"
stop() {
    scancel --user=root 2>/dev/null || true
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf $conf "$state"
}
trap stop EXIT

cat >$conf <<CONF
ClusterName=losam
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$state/munge.socket
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=43200
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=only Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF

mungekey --create --keyfile="$state/munge.key"
munged --foreground --force --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >"$state/munge.log" 2>&1 &
for _ in $(seq 50); do [ -S "$state/munge.socket" ] || sleep 0.1; done
slurmctld -D >"$state/controller.log" 2>&1 &
slurmd -D >"$state/node.log" 2>&1 &

for _ in $(seq 30); do
    if [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
tail "$state"/*.log >&2
refuse "the node did not come up"
