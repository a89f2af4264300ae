package dev.nfork.internal.host;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** Tells systemd how the service is doing, by the protocol of sd_notify(3). */
public final class ServiceManager {
  private static final int AF_UNIX = 1;
  private static final int DGRAM_CLOEXEC_NONBLOCK = 2 | 0x80000 | 0x800;

  private final Map<String, String> environment;

  /** Without {@code NOTIFY_SOCKET} there, it says nothing. */
  public ServiceManager(Map<String, String> environment) {
    this.environment = environment;
  }

  /** How long systemd waits for a sign of life, if it watches this process. */
  public Optional<Duration> watchdog() {
    String micros = environment.getOrDefault("WATCHDOG_USEC", "");
    String own = Long.toString(ProcessHandle.current().pid());
    return micros.matches("[1-9][0-9]{0,14}")
            && environment.getOrDefault("WATCHDOG_PID", own).equals(own)
        ? Optional.of(Duration.ofNanos(1000 * Long.parseLong(micros)))
        : Optional.empty();
  }

  /** Sends a line such as {@code READY=1}. The JDK has no datagrams on Unix sockets. */
  public void tell(String state) {
    byte[] path =
        environment
            .getOrDefault("NOTIFY_SOCKET", "")
            .replaceFirst("^@", "\0")
            .getBytes(StandardCharsets.UTF_8);
    int socket = path.length == 0 ? -1 : Libc.call("socket", AF_UNIX, DGRAM_CLOEXEC_NONBLOCK, 0);
    if (socket < 0) {
      return;
    }
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment address = arena.allocate(Short.BYTES + (long) path.length);
      address.asByteBuffer().order(ByteOrder.nativeOrder()).putShort((short) AF_UNIX).put(path);
      MemorySegment text = arena.allocateFrom(state);
      if (Libc.call("connect", socket, address.address(), address.byteSize()) == 0) {
        Libc.call("write", socket, text.address(), text.byteSize() - 1);
      }
    } finally {
      Libc.call("close", socket, 0, 0);
    }
  }
}
