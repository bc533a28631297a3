#!/bin/sh
# Runs in new mount, network and process namespaces. Makes a copy-on-write view of this machine in the folder $1,
# with /tmp mounted noexec and the other arguments copied to /srv, and keeps it until standard input closes.
set -eu
scratch=$1
shift

mount -t tmpfs scratch "$scratch"
cd "$scratch"
mkdir upper work root
mount -t overlay -o lowerdir=/,upperdir=upper,workdir=work system root
cd root
mount -t proc proc proc
mount -t tmpfs -o noexec tmp tmp
mount -t tmpfs -o mode=755 run run
mount -t tmpfs -o mode=755 dev dev
for device in null zero random urandom; do
  touch dev/$device
  mount --bind /dev/$device dev/$device
done
mkdir dev/pts
mount -t devpts -o newinstance,ptmxmode=666 pts dev/pts
ln -s pts/ptmx dev/ptmx
ln -s /proc/self/fd dev/fd
ip link set lo up
install -m 644 -t srv "$@"

exec chroot . sh -c 'echo "the sandbox is ready" >&2; read -r _'
