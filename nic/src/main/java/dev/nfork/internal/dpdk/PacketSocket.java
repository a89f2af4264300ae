package dev.nfork.internal.dpdk;

import static dev.nfork.internal.dpdk.NativeLibrary.LIBC;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The socket under a {@code net_af_packet} device.
 *
 * <p>The driver puts its socket in a fanout group, even when it has one queue, with flags that make
 * the kernel reassemble IPv4 fragments and spill a flow from queue to queue. A socket cannot leave
 * its group. So we make one with the same rings and no group, and put it in place of the driver's,
 * at the same descriptor and address. Ours also ignores what this host sends on the interface, and
 * keeps it promiscuous only for as long as the process lives.
 */
final class PacketSocket implements AutoCloseable {
  private static final int BLOCK_BYTES = 64 * 1024;

  private static final int AF_PACKET = 17;
  private static final int SOCK_RAW = 3;
  private static final int SOCK_CLOEXEC = 0x80000;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_RX_RING = 5;
  private static final int PACKET_STATISTICS = 6;
  private static final int PACKET_VERSION = 10;
  private static final int PACKET_TX_RING = 13;
  private static final int PACKET_LOSS = 14;
  private static final int PACKET_QDISC_BYPASS = 20;
  private static final int PACKET_IGNORE_OUTGOING = 23;
  private static final int PACKET_MR_PROMISC = 1;
  private static final int TPACKET_V2 = 1;
  private static final int ETH_P_ALL_BIG_ENDIAN = 0x0300;
  private static final int PROT_READ_WRITE = 3;
  private static final int MAP_SHARED_FIXED = 0x11;

  private static final Pattern SOCKET_MAPPING =
      Pattern.compile("(\\p{XDigit}+)-(\\p{XDigit}+) .* (socket:\\[\\d+])");

  private record Mapping(long address, long bytes, String socket) {}

  private final LinuxInterface link;
  private final int descriptor;
  private final PacketRing ring;
  private long missed;

  /** Has DPDK make the device, then changes its socket. */
  PacketSocket(Eal eal, DeviceName device, LinuxInterface link, Consumer<String> warnings) {
    this.link = link;
    int slotBytes = PacketRing.slotBytes(link.mtu());
    List<Mapping> before = mappings();
    eal.probe(
        device,
        ",iface=%s,qpairs=1,blocksz=%s,framesz=%s,framecnt=%s"
            .formatted(link.name(), BLOCK_BYTES, slotBytes, PacketRing.SLOTS));
    List<Mapping> added = mappings().stream().filter(each -> !before.contains(each)).toList();
    if (added.size() != 1 || added.getFirst().bytes() != 2L * slotBytes * PacketRing.SLOTS) {
      throw new IllegalStateException("net_af_packet mapped rings that we do not know: " + added);
    }
    Mapping rings = added.getFirst();
    descriptor = call("socket", AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0);
    try {
      configure(slotBytes);
      call("dup2", descriptor, descriptorOf(rings.socket()));
      call("mmap", rings.address(), rings.bytes(), PROT_READ_WRITE, MAP_SHARED_FIXED, descriptor);
      bind();
    } catch (RuntimeException e) {
      LIBC.callVoid("close", descriptor);
      throw e;
    }
    ring = new PacketRing(link, rings.address(), warnings);
  }

  PacketRing ring() {
    return ring;
  }

  /** The frames that the kernel has dropped because the ring was full. */
  synchronized long missed() {
    try (Arena arena = Arena.ofConfined()) {
      // Frames and drops since the last call.
      MemorySegment counts = arena.allocate(JAVA_INT, 2);
      MemorySegment length = arena.allocateFrom(JAVA_INT, (int) counts.byteSize());
      call("getsockopt", descriptor, SOL_PACKET, PACKET_STATISTICS, counts, length);
      missed += Integer.toUnsignedLong(counts.getAtIndex(JAVA_INT, 1));
      return missed;
    }
  }

  @Override
  public void close() {
    LIBC.callVoid("close", descriptor);
  }

  private void configure(int slotBytes) {
    int blocks = slotBytes * PacketRing.SLOTS / BLOCK_BYTES;
    set(PACKET_VERSION, TPACKET_V2);
    // Without this, one frame that the kernel will not send blocks the ring for good.
    set(PACKET_LOSS, 1);
    set(PACKET_QDISC_BYPASS, 1);
    set(PACKET_IGNORE_OUTGOING, 1);
    set(PACKET_RX_RING, BLOCK_BYTES, blocks, slotBytes, PacketRing.SLOTS);
    set(PACKET_TX_RING, BLOCK_BYTES, blocks, slotBytes, PacketRing.SLOTS);
    set(PACKET_ADD_MEMBERSHIP, link.index(), PACKET_MR_PROMISC, 0, 0);
  }

  private void bind() {
    try (Arena arena = Arena.ofConfined()) {
      // struct sockaddr_ll: family and protocol, interface, and fields that bind ignores.
      MemorySegment address =
          arena.allocateFrom(
              JAVA_INT, AF_PACKET | ETH_P_ALL_BIG_ENDIAN << 16, link.index(), 0, 0, 0);
      call("bind", descriptor, address, address.byteSize());
    }
  }

  private void set(int option, int... words) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment value = arena.allocateFrom(JAVA_INT, words);
      call("setsockopt", descriptor, SOL_PACKET, option, value, value.byteSize());
    }
  }

  /** Arguments left out are 0. */
  private int call(String function, Object... arguments) {
    NativeLibrary.Result result = LIBC.call(function, arguments);
    if ((int) result.value() == -1) {
      String reason = NativeLibrary.text(LIBC.callPointer("strerror", result.errno()));
      throw new UsageException(
          "The packet socket on %s failed in %s: %s. It needs `sudo` and Linux 4.20 or later."
              .formatted(link.name(), function, reason));
    }
    return (int) result.value();
  }

  private static List<Mapping> mappings() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/self/maps"), ISO_8859_1)) {
      return lines
          .map(SOCKET_MAPPING::matcher)
          .filter(Matcher::matches)
          .map(PacketSocket::mapping)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Mapping mapping(Matcher line) {
    long start = Long.parseUnsignedLong(line.group(1), 16);
    return new Mapping(start, Long.parseUnsignedLong(line.group(2), 16) - start, line.group(3));
  }

  private static int descriptorOf(String socket) {
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      Path found = descriptors.filter(each -> leadsTo(each, socket)).findFirst().orElseThrow();
      return Integer.parseInt(found.getFileName().toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean leadsTo(Path descriptor, String socket) {
    try {
      return Files.readSymbolicLink(descriptor).toString().equals(socket);
    } catch (NoSuchFileException closedMeanwhile) {
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
