package dev.nfork.internal.dpdk;

import dev.nfork.internal.text.UsageException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What can be known of a machine's fitness for live ports without starting DPDK. */
public final class Checkup {
  public enum Level {
    OK,
    /** It matters only for some devices. */
    NOTE,
    FAULT
  }

  public record Result(Level level, String text) {}

  private final List<Result> results = new ArrayList<>();

  private Checkup() {}

  /** Every check, with the messages that a run would give. */
  public static List<Result> of(List<String> devices) {
    Checkup checkup = new Checkup();
    checkup.check(
        () -> {
          Installation installation = Installation.find();
          checkup.add(Level.OK, "DPDK " + (installation.abi() - 1) + ".11");
          for (String driver : List.of("mempool_ring", "net_af_xdp", "net_null")) {
            boolean found = installation.hasDriver(driver);
            checkup.add(
                found ? Level.OK : driver.equals("mempool_ring") ? Level.FAULT : Level.NOTE,
                "DPDK's "
                    + driver
                    + " driver"
                    + (found
                        ? ""
                        : " is missing. Install every driver with `sudo apt install dpdk-dev`."));
          }
        });
    if (Files.isDirectory(Path.of("/proc/thread-self"))) {
      checkup.check(
          () -> {
            Host.LOCAL.checkNetworkPrivilege("an interface");
            checkup.add(Level.OK, "The privileges for Linux interfaces");
          });
      checkup.add(
          Host.LOCAL.hasFreeHugePages() ? Level.OK : Level.NOTE,
          Host.LOCAL.hasFreeHugePages()
              ? "Free huge pages"
              : "Only a PCI device" + Host.NEEDS_HUGE_PAGES);
    }
    devices.forEach(device -> checkup.check(() -> checkup.checkDevice(device)));
    return checkup.results;
  }

  /** Throws the first fault that would keep these devices from opening. */
  public static void require(List<String> devices, long predecessor) {
    List<DeviceName> names = DeviceName.parseAll(devices);
    var _ = Installation.find();
    var _ = DpdkPorts.inspect(names, _ -> {});
    DeviceClaims.check(names, predecessor);
  }

  private void checkDevice(String device) {
    int before = results.size();
    var _ =
        DpdkPorts.inspect(
            DeviceName.parseAll(List.of(device)), warning -> add(Level.FAULT, warning));
    if (results.size() == before) {
      add(Level.OK, device);
    }
    try {
      DeviceClaims.check(DeviceName.parseAll(List.of(device)), 0);
    } catch (UsageException inUse) {
      // A machine whose NF is running is not at fault.
      add(Level.NOTE, String.valueOf(inUse.getMessage()));
    }
  }

  private void check(Runnable check) {
    try {
      check.run();
    } catch (UsageException e) {
      add(Level.FAULT, String.valueOf(e.getMessage()));
    }
  }

  private void add(Level level, String text) {
    results.add(new Result(level, text));
  }
}
