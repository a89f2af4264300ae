#!/bin/busybox sh
# The first process of the guest that guest.sh boots. When the file "stop" appears, it ends the command.
# When the file "successor" appears, it runs that command too, and ends it in place of the first.
/bin/busybox --install -s /bin
set -e
for module in $(cat /order); do insmod "/modules/${module##*/}"; done
mkdir -p /dev /host
mount -t devtmpfs dev /dev
mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000,cache=loose,ro root /host
mount -t proc proc /host/proc
mount -t sysfs sysfs /host/sys
mount -t devtmpfs dev /host/dev
mount -t tmpfs run /host/run
mkdir /host/dev/hugepages /host/run/folder
mount -t hugetlbfs huge /host/dev/hugepages
mount -t 9p -o trans=virtio,version=9p2000.L folder /host/run/folder

for nic in 0000:00:05.0 0000:00:06.0; do
  device=/host/sys/bus/pci/devices/$nic
  [ ! -e $device/driver ] || echo $nic >$device/driver/unbind
  echo vfio-pci >$device/driver_override
  echo $nic >/host/sys/bus/pci/drivers_probe
done

chroot /host sh -c "cd /run/folder; exec $(cat /command)" &
command=$!
first=
until [ -e /host/run/folder/stop ] || ! kill -0 $command 2>/dev/null; do
  if [ -z "$first" ] && [ -s /host/run/folder/successor ]; then
    first=$command
    chroot /host sh -c "cd /run/folder; exec $(cat /host/run/folder/successor)" &
    command=$!
  fi
  sleep 0.5
done
kill $command 2>/dev/null || true
{ [ -z "$first" ] || wait $first; } && wait $command && echo "Guest's command succeeded" || echo "Guest's command failed"
poweroff -f
