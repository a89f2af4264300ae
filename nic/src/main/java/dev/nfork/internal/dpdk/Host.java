package dev.nfork.internal.dpdk;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;

/** What this machine must offer before DPDK starts, read from proc and sysfs under a root. */
record Host(Path root) {
  static final Host LOCAL = new Host(Path.of("/"));

  static final String NEEDS_HUGE_PAGES =
      " needs huge pages, and none is free. Reserve some with `sudo dpdk-hugepages.py --setup 1G"
          + " --pagesize 2M`.";

  private static final long CAP_NET_ADMIN_AND_RAW = 1L << 12 | 1L << 13;

  /** The drivers that hand a NIC to user space, or share it. */
  private static final Set<String> PCI_DRIVERS =
      Set.of("vfio-pci", "uio_pci_generic", "igb_uio", "mlx4_core", "mlx5_core");

  /** The CPUs on which the calling thread may run, such as {@code 0-3,8}. */
  String allowedCpus() {
    return status("Cpus_allowed_list:");
  }

  void checkNetworkPrivilege(String device) {
    if ((~Long.parseUnsignedLong(status("CapEff:"), 16) & CAP_NET_ADMIN_AND_RAW) != 0) {
      throw new UsageException(
          "Opening "
              + device
              + " needs the privileges CAP_NET_RAW and CAP_NET_ADMIN. Run the command with"
              + " `sudo`.");
    }
  }

  void checkPci(String address) {
    Path device = root.resolve("sys/bus/pci/devices").resolve(address);
    if (!Files.exists(device)) {
      throw new UsageException(
          "There is no PCI device " + address + ". List them with `dpdk-devbind.py --status`.");
    }
    try {
      Path link = device.resolve("driver");
      String driver =
          Files.isSymbolicLink(link) ? "" + Files.readSymbolicLink(link).getFileName() : "none";
      if (!PCI_DRIVERS.contains(driver)) {
        throw new UsageException(
            ("DPDK cannot use %s while its kernel driver is %s. This takes it away from Linux:"
                    + " `sudo modprobe vfio-pci && sudo dpdk-devbind.py --bind=vfio-pci %s`.")
                .formatted(address, driver, address));
      }
      if (!hasFreeHugePages()) {
        throw new UsageException(address + NEEDS_HUGE_PAGES);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean hasFreeHugePages() {
    Path sizes = root.resolve("sys/kernel/mm/hugepages");
    if (!Files.isDirectory(sizes)) {
      return false;
    }
    try (Stream<Path> folders = Files.list(sizes)) {
      for (Path size : folders.toList()) {
        if (!Files.readString(size.resolve("free_hugepages")).strip().equals("0")) {
          return true;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return false;
  }

  private String status(String label) {
    try (Stream<String> lines = Files.lines(root.resolve("proc/thread-self/status"))) {
      String line = lines.filter(each -> each.startsWith(label)).findFirst().orElseThrow();
      return line.substring(label.length()).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
