package dev.nfork;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a handler may ask of the runtime. Whatever it does here takes effect only when its
 * transaction commits. A context is valid until its handler returns.
 */
public interface Context {
  /**
   * Nanoseconds since 1970: the capture's time on a capture. It never steps back on one core, and
   * stands still during a handler.
   */
  long now();

  /** The number of ports. */
  int portCount();

  /**
   * The number of the port with a name, as in a file of routes.
   *
   * @throws IllegalArgumentException if there is none, with a message that lists the ports
   */
  default int port(String name) {
    throw new UnsupportedOperationException("port");
  }

  /**
   * Makes the packet's set live, and keeps its state. For an {@link InitPacketSetHandler}.
   *
   * @return false when the table is full
   */
  boolean register();

  /** Ends the packet's set after this handler. Its {@link ExpiredPacketSetHandler} runs next. */
  void close();

  /** Changes how long the packet's set lives without a packet, from now on. */
  void setIdleTimeout(Duration timeout);

  /**
   * Keeps this packet from restarting the timeout of its live set, as a forged one should not. A
   * later {@link #setIdleTimeout} in the same handler undoes that.
   */
  default void keepDeadline() {
    throw new UnsupportedOperationException("keepDeadline");
  }

  /**
   * For an {@link ExpiredPacketSetHandler}: keeps a set that has only been idle, with its state and
   * a new timeout. So a short timeout serves as a timer, and the handler runs again later.
   *
   * @return false if the set was closed or the NF is exiting; it then ends all the same
   */
  boolean keepAlive(Duration timeout);

  /** Whether the packet travels the same way as the first packet of its set. */
  boolean fromInitiator();

  /**
   * A new frame of zero bytes, 14 to 2,048 long, to fill and send. One handler may make 64.
   *
   * @throws IllegalStateException when there is no buffer for it
   */
  Packet newPacket(int length);

  /**
   * A new IP packet with right checksums, no payload, and Ethernet addresses of 0. For TCP, UDP and
   * ICMP it has that header, with ports of 0; for ICMP, that of an echo request.
   */
  Packet newPacket(IpAddress src, IpAddress dst, int protocol);

  /** A new packet with the same bytes. */
  Packet copy(Packet packet);

  /**
   * Answers a packet with an ICMP error, out of the port where it arrived. The packet itself still
   * needs a verdict. Nothing is sent where RFC 1812 or RFC 4443 forbids it, or beyond the setting
   * {@code icmp.errorsPerSecond}.
   *
   * @param source the error's source, unless that port has an address of its own
   */
  void sendIcmpError(Packet packet, IcmpError error, IpAddress source);

  /** As {@link #sendIcmpError}, to say that IP packets may be only {@code mtu} bytes long. */
  void sendTooBig(Packet packet, int mtu, IpAddress source);

  /**
   * Sends an IP packet of the NF's own making, such as a tunnel's, as fragments of at most {@code
   * mtu} bytes if it is longer.
   */
  void sendInFragments(Packet packet, int port, int mtu);

  /**
   * The longest IP packet that a port carries, or {@code Integer.MAX_VALUE} if it has no limit. A
   * live port has its device's MTU, and a capture none unless {@code --mtu} gives it.
   */
  default int mtu(int port) {
    return Integer.MAX_VALUE;
  }

  /**
   * Sends an IP packet as a router does, over a link of {@code mtu} bytes or of the port's own MTU
   * if that is less. Call it last, once the packet is rewritten or encapsulated.
   *
   * <p>One that is too long leaves in fragments where IP allows that. Otherwise it is dropped as
   * {@code too-big}, and answered as by {@link #sendTooBig}: the error quotes the packet as it
   * arrived, and its MTU allows for what the handler has added.
   *
   * @param source the error's source, unless the port of arrival has an address; if it is of the
   *     other IP version, the packet's destination serves
   */
  default void sendWithin(Packet packet, int port, int mtu, IpAddress source) {
    throw new UnsupportedOperationException("sendWithin");
  }

  /**
   * Gives a packet the verdict that a router would (RFC 1812, RFC 4443). Call it last.
   *
   * <p>It drops what no router may pass: a broken header, a broadcast or multicast, an address that
   * is link-local or reserved, or a packet for a port's own address. It answers a packet that has
   * no route, or no time to live, with an ICMP error. Any other leaves for its next hop with its
   * TTL lowered, and within the MTU as by {@link #sendWithin}. An error quotes the packet as it
   * arrived, and comes from the address of that port, or else of another, or else from a dummy
   * address.
   *
   * {@snippet :
   * context.forward(packet, routes.get(packet.ip().dst()));
   * }
   *
   * @param hop null if there is no route
   */
  default void forward(Packet packet, @Nullable NextHop hop) {
    throw new UnsupportedOperationException("forward");
  }

  /**
   * The address from which a live port talks to a peer, or null if it has none of that IP version.
   */
  @Nullable IpAddress address(int port, IpAddress peer);

  /** Whether a host is in a subnet of a live port's addresses. */
  boolean isOnLink(int port, IpAddress host);

  /**
   * For an {@link InitHandler} or a {@link ReloadHandler}: makes a live port that has an address
   * answer ARP and neighbour discovery for these as well. A reload handler's claims replace those
   * of its last run.
   */
  void claim(int port, Prefix addresses);

  /**
   * Encrypts bytes in place with AES-GCM. The first {@code plainBytes} are only authenticated,
   * those from {@code textStart} on are encrypted, and the last 16 become the tag. The nonce is the
   * salt and then the IV: never commit two encryptions with the same key and nonce.
   */
  void encrypt(AesKey key, int salt, long iv, ByteView bytes, int plainBytes, int textStart);

  /** Undoes {@link #encrypt}, or changes nothing and returns false if the tag is wrong. */
  boolean decrypt(AesKey key, int salt, long iv, ByteView bytes, int plainBytes, int textStart);

  /** Adds one to a counter, which the summary shows. Use a few constant names. */
  void count(String counter);

  /** Adds to a counter. */
  void count(String counter, long amount);

  /** Writes a line to the log. */
  void log(String line);

  /** Raises an alert, to which fields can be added. */
  Alert alert(String name);

  /**
   * Appends a line to a named output, which {@code --file name=PATH} sends to a file. Without that
   * option the line is discarded.
   */
  void write(String output, String line);

  /**
   * Appends a copy of these bytes to a named output, with nothing added, as for IPFIX. They are
   * written in one piece or not at all, so write each message with one call.
   */
  default void write(String output, ByteView bytes) {
    throw new UnsupportedOperationException("write");
  }

  /** 64 random bits, which are not fit for keys. A capture run draws the same ones every time. */
  long random();

  /** A random number from 0 to {@code bound - 1}. */
  int random(int bound);

  /**
   * The same, but from a keyed generator: on live ports, nobody can foresee a number from earlier
   * ones. Use it for ports and cookies. A capture run draws the same ones every time.
   */
  default int secureRandom(int bound) {
    throw new UnsupportedOperationException("secureRandom");
  }

  /**
   * An identification for an IPv4 datagram that may be fragmented (RFC 6864). For one destination
   * it does not repeat, on any core, until this core has drawn its share of the 65,536.
   */
  default int ipId(IpAddress dst) {
    return random(1 << 16);
  }

  /**
   * For an {@link InitHandler} or a {@link ReloadHandler}: the lines of a text file, such as a list
   * of rules. It may be UTF-8 or UTF-16, with any line ends. A file that cannot be read stops the
   * launch, or refuses the change, with a message.
   */
  List<String> readLines(String file);
}
