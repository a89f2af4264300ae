#!/bin/sh
# Boots Debian's kernel in QEMU, without KVM, and runs a command there on this machine's files.
# The guest has two NICs bound to vfio-pci, whose other ends are tap devices:
#   0000:00:05.0, virtio-net with two queues, at tap0; 0000:00:06.0, e1000e, at tap1.
# Only the current folder can be written. QEMU's monitor reads from monitor.in.
set -eu
PATH=$PATH:/sbin:/usr/sbin
kernel=$(ls /boot/vmlinuz-*[0-9]-amd64 | sort -V | tail -n 1)

mkdir -p initrd/bin initrd/modules
cp /bin/busybox initrd/bin
cp "$(dirname "$0")/guest-init.sh" initrd/init
chmod +x initrd/init
modprobe --set-version "${kernel#/boot/vmlinuz-}" --show-depends --all \
  virtio_pci 9pnet_virtio 9p vfio_iommu_type1 vfio-pci |
  awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >initrd/order
xargs -I {} cp {} initrd/modules <initrd/order
echo "$*" >initrd/command
(cd initrd && find . | busybox cpio -o -H newc) >initrd.cpio
mkfifo monitor.in monitor.out

# With a thread for each CPU, QEMU may run stale translations of code that the JIT has just written.
exec qemu-system-x86_64 -nodefaults -display none -no-reboot -serial stdio \
  -chardev pipe,id=monitor,path=monitor -mon monitor \
  -machine q35,kernel-irqchip=split -accel tcg,thread=single -cpu Nehalem -smp 2 -m 3G \
  -device intel-iommu,intremap=on \
  -kernel "$kernel" -initrd initrd.cpio \
  -append "console=ttyS0 quiet panic=-1 intel_iommu=on mitigations=off hugepages=256" \
  -virtfs local,path=/,mount_tag=root,security_model=none,readonly=on,multidevs=remap \
  -virtfs local,path=.,mount_tag=folder,security_model=none \
  -netdev tap,id=lan,ifname=tap0,script=no,downscript=no,queues=2 \
  -device virtio-net-pci,netdev=lan,addr=5,romfile=,mq=on,rss=on,vectors=6,disable-legacy=on,iommu_platform=on \
  -netdev tap,id=wan,ifname=tap1,script=no,downscript=no \
  -device e1000e,netdev=wan,addr=6,romfile=
