package dev.nfork.internal.dpdk;

import static dev.nfork.internal.dpdk.NativeLibrary.LIBC;
import static java.lang.foreign.ValueLayout.ADDRESS;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.text.UsageException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/**
 * DPDK's environment abstraction layer, which a process can start only once. While the ports open,
 * DPDK's log goes to a buffer, and is shown only as part of a failure.
 */
final class Eal implements AutoCloseable {
  private static final int LOG_BYTES = 4096;
  private static final int EPERM = 1;
  private static final int EACCES = 13;
  private static final AtomicBoolean STARTED = new AtomicBoolean();

  private final NativeLibrary dpdk;
  private final Layout layout;

  /** Its last byte stays 0. */
  private final MemorySegment log = Arena.global().allocate(LOG_BYTES + 1);

  private Eal(Installation installation) {
    dpdk = installation.library();
    layout = installation.layout();
  }

  /**
   * Starts DPDK and probes the PCI devices.
   *
   * @param poolBytes the memory to set aside when there are no huge pages to grow into
   */
  static Eal start(Installation installation, List<DeviceName> devices, long poolBytes) {
    if (STARTED.getAndSet(true)) {
      throw new IllegalStateException("DPDK can be started only once in a process");
    }
    Eal eal = new Eal(installation);
    eal.init(arguments(devices, poolBytes));
    return eal;
  }

  private static List<String> arguments(List<DeviceName> devices, long poolBytes) {
    List<String> arguments = new ArrayList<>(List.of("nfork", "--no-telemetry"));
    arguments.add("--log-level=error");
    arguments.add("--file-prefix=nfork" + ProcessHandle.current().pid());
    // The EAL pins the caller, and its own threads, to these CPUs: all that they have already.
    arguments.add("--lcores=0@(" + Host.LOCAL.allowedCpus() + ")");
    List<DeviceName> pci = devices.stream().filter(d -> d.kind() == DeviceName.Kind.PCI).toList();
    if (pci.isEmpty()) {
      long megabytes = (poolBytes >> 20) + 64;
      arguments.addAll(List.of("--no-pci", "--no-huge", "--no-shconf", "-m", "" + megabytes));
    } else {
      arguments.add("--in-memory");
      pci.forEach(device -> arguments.add("--allow=" + device.name() + device.arguments()));
    }
    return arguments;
  }

  private void init(List<String> arguments) {
    dpdk.callVoid("rte_openlog_stream", LIBC.callPointer("fmemopen", log, LOG_BYTES, "w"));
    // The EAL may keep pointers into its arguments.
    MemorySegment argv = Arena.global().allocate(ADDRESS, arguments.size() + 1L);
    for (int i = 0; i < arguments.size(); i++) {
      argv.setAtIndex(ADDRESS, i, Arena.global().allocateFrom(arguments.get(i)));
    }
    int result = dpdk.callInt("rte_eal_init", arguments.size(), argv);
    int error = lastError();
    removeRuntimeFolder();
    if (result < 0) {
      throw failure("DPDK did not start", error, "Check its set-up with `dpdk-testpmd`.");
    }
  }

  /** The EAL makes a folder that it will not use, inside a shared one, which stays if not empty. */
  private void removeRuntimeFolder() {
    String folder = NativeLibrary.text(dpdk.callPointer("rte_eal_get_runtime_dir"));
    if (LIBC.callInt("rmdir", folder) == 0) {
      LIBC.callVoid("rmdir", folder.substring(0, folder.lastIndexOf('/')));
    }
  }

  NativeLibrary library() {
    return dpdk;
  }

  Layout layout() {
    return layout;
  }

  /** Makes a virtual device. */
  void probe(DeviceName device, String arguments) {
    int result = dpdk.callInt("rte_dev_probe", device.dpdkName() + arguments);
    if (result < 0 && log.getString(0).contains("failed to parse device")) {
      throw new UsageException(
          "DPDK has no driver for "
              + device.dpdkName()
              + ". Check the name, or install every driver with `sudo apt install dpdk-dev`.");
    } else if (result < 0) {
      // Most drivers return -1 whatever went wrong, so the log is all that there is to go on.
      throw failure(
          "DPDK could not open " + device.name(),
          0,
          "Check the device's arguments, and run with `sudo` if it uses the kernel.");
    }
  }

  /** The calling thread's {@code rte_errno}: the loader resolves a thread-local for the caller. */
  int lastError() {
    return Memory.getInt(dpdk.symbol("per_lcore__rte_errno").address());
  }

  /**
   * Explains a failure with what DPDK has logged.
   *
   * @param error a positive error number, or 0
   */
  UsageException failure(String what, int error, String fix) {
    String reason =
        error == 0 ? "" : ": " + NativeLibrary.text(dpdk.callPointer("rte_strerror", error));
    String logged = log.getString(0).lines().map(String::strip).collect(Collectors.joining("; "));
    return new UsageException(
        what
            + reason
            + (logged.isEmpty() ? "" : " (" + logged + ")")
            + ". "
            + (error == EPERM || error == EACCES ? "Run the command with `sudo`." : fix));
  }

  /** Sends DPDK's later errors to its usual log. */
  void releaseLog() {
    dpdk.callVoid("rte_openlog_stream", 0);
  }

  /** Gives the calling thread its own cache of buffers, unless DPDK has no more. */
  boolean registerThread() {
    return dpdk.callInt("rte_thread_register") == 0;
  }

  @Override
  public void close() {
    // If this fails, the end of the process frees what is left.
    dpdk.callVoid("rte_eal_cleanup");
  }
}
