package dev.nfork.internal.dpdk;

import static dev.nfork.internal.dpdk.NativeLibrary.LIBC;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import dev.nfork.internal.text.UsageException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** An AF_PACKET socket on one interface: its set-up and its counts. */
final class PacketSocket implements AutoCloseable {
  /** Linux doubles this, and counts each frame's overhead against it: 60 frames of 64 KB fit. */
  static final int QUEUE_BYTES = 2 << 20;

  private static final int AF_PACKET = 17;
  private static final int SOCK_RAW = 3;
  private static final int SOCK_CLOEXEC = 0x80000;
  private static final int SOL_SOCKET = 1;
  private static final int SO_SNDBUF = 7;
  private static final int SO_RCVBUF = 8;
  private static final int SO_SNDBUFFORCE = 32;
  private static final int SO_RCVBUFFORCE = 33;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_STATISTICS = 6;
  private static final int PACKET_AUXDATA = 8;
  private static final int PACKET_VNET_HDR = 15;
  private static final int PACKET_IGNORE_OUTGOING = 23;
  private static final int PACKET_MR_PROMISC = 1;
  private static final int ETH_P_ALL_BIG_ENDIAN = 0x0300;

  private final String name;
  private final int descriptor;
  private int index;
  private int protocol;
  private long missed;

  /** It receives nothing until it is told to. */
  PacketSocket(String name, int index) {
    this.name = name;
    this.index = index;
    descriptor = call("socket", AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0);
  }

  int descriptor() {
    return descriptor;
  }

  void prepareToReceive() {
    set(SOL_PACKET, PACKET_VNET_HDR, 1);
    set(SOL_PACKET, PACKET_AUXDATA, 1);
    set(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
    makePromiscuous();
    setQueue(SO_RCVBUFFORCE, SO_RCVBUF);
  }

  /** From here on it receives all that arrives, and nothing that this host sends. */
  void bindToReceive() {
    protocol = ETH_P_ALL_BIG_ENDIAN;
    bind();
  }

  /** This lasts only for as long as the socket is open, however the process ends. */
  void makePromiscuous() {
    set(SOL_PACKET, PACKET_ADD_MEMBERSHIP, index, PACKET_MR_PROMISC, 0, 0);
  }

  /** Binds it to another interface, once its own is gone. Workers may be using it. */
  void moveTo(int successor) {
    index = successor;
    bind();
  }

  /** It does not bypass the qdisc, where Linux would drop a large frame that needs cutting up. */
  void bindToSend() {
    set(SOL_PACKET, PACKET_VNET_HDR, 1);
    setQueue(SO_SNDBUFFORCE, SO_SNDBUF);
    bind();
  }

  /** Whether Linux granted less than {@link #QUEUE_BYTES} for receiving. */
  boolean hasShortQueue() {
    return get(SOL_SOCKET, SO_RCVBUF, 1)[0] < 2 * QUEUE_BYTES;
  }

  /** The frames that the kernel has dropped because the queue was full. */
  synchronized long missed() {
    // Frames and drops since the last call.
    missed += Integer.toUnsignedLong(get(SOL_PACKET, PACKET_STATISTICS, 2)[1]);
    return missed;
  }

  @Override
  public void close() {
    LIBC.callVoid("close", descriptor);
  }

  /** The root of a user namespace may not go past the machine's limit. */
  private void setQueue(int forcedOption, int limitedOption) {
    try {
      set(SOL_SOCKET, forcedOption, QUEUE_BYTES);
    } catch (UsageException notPermitted) {
      set(SOL_SOCKET, limitedOption, QUEUE_BYTES);
    }
  }

  private void bind() {
    try (Arena arena = Arena.ofConfined()) {
      // struct sockaddr_ll: family and protocol, interface, and fields that bind ignores.
      MemorySegment address =
          arena.allocateFrom(JAVA_INT, AF_PACKET | protocol << 16, index, 0, 0, 0);
      call("bind", descriptor, address, address.byteSize());
    }
  }

  private void set(int level, int option, int... words) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment value = arena.allocateFrom(JAVA_INT, words);
      call("setsockopt", descriptor, level, option, value, value.byteSize());
    }
  }

  private int[] get(int level, int option, int words) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment value = arena.allocate(JAVA_INT, words);
      MemorySegment length = arena.allocateFrom(JAVA_INT, (int) value.byteSize());
      call("getsockopt", descriptor, level, option, value, length);
      return value.toArray(JAVA_INT);
    }
  }

  private int call(String function, Object... arguments) {
    NativeLibrary.Result result = LIBC.call(function, arguments);
    if ((int) result.value() == -1) {
      String reason = NativeLibrary.text(LIBC.callPointer("strerror", result.errno()));
      throw new UsageException(
          "The packet socket on %s failed in %s: %s. It needs `sudo` and Linux 4.20 or later."
              .formatted(name, function, reason));
    }
    return (int) result.value();
  }
}
