#!/usr/bin/env bash
# Runs its arguments as a command on a one-node Slurm of its own, in the current folder.
# Start it under `unshare -n -u -m -p -f --mount-proc`: only loopback exists there, and the daemons end with it.
set -euo pipefail
[ $$ = 1 ] || { echo "run this under unshare, as test_slurm.py does" >&2; exit 2; }

ip link set lo up
# Without a second address, name look-ups take the machine to have no IPv4 at all.
ip addr add 127.0.0.2/8 dev lo
hostname localhost

# munged refuses a socket below a folder that others cannot enter, as pytest's are.
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
chmod 755 "$home"
mkdir "$home/state" "$home/spool"
export SLURM_CONF=$home/slurm.conf
cat > "$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.sock,cred_expire=10
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/controller.pid
SlurmdPidFile=$home/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=test Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile "$home/key"
munged --foreground --key-file="$home/key" --socket="$home/munge.sock" --pid-file="$home/munge.pid" \
  --seed-file="$home/seed" > munged.log 2>&1 &
for _ in $(seq 50); do [ -S "$home/munge.sock" ] && break; sleep 0.1; done
slurmctld -D -c > slurmctld.log 2>&1 &
slurmd -D > slurmd.log 2>&1 &
for _ in $(seq 30); do sinfo --noheader 2>/dev/null | grep -q idle && break; sleep 1; done
"$@"
