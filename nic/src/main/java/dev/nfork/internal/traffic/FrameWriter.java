package dev.nfork.internal.traffic;

import dev.nfork.Ip;
import dev.nfork.Tcp;
import dev.nfork.Traffic;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;

/**
 * Writes the 60-byte frames of numbered flows, with right checksums. Everything is computed from
 * the number, so a million flows need no memory that would compete with the NF's tables.
 *
 * <p>A <em>direction</em> is {@code flow << 1}, plus 1 for the reply. A flow's <em>generation</em>
 * changes the client's address and port by the same bits, which RSS with a symmetric key cannot
 * see, so a new flow stays on the core of the one that it replaces.
 */
final class FrameWriter {
  static final int FRAME_BYTES = 60;
  static final int GENERATIONS = 1 << 11;

  /** Clients are in 10.0.0.0/8, sixteen flows to a host. */
  private static final long CLIENTS = 0x0A00_0000L;

  private static final int FIRST_CLIENT_PORT = 0x8000;

  /** Servers start at 100.64.0.0, one per flow. */
  private static final long SERVERS = 0x6440_0000L;

  private static final int SERVER_PORT = 443;
  private static final long CLIENT_MACS = 0x0200_0000_0000L;
  private static final long SERVER_MACS = 0x0600_0000_0000L;

  private static final int IP_BYTES = FRAME_BYTES - 14;
  private static final int TRANSPORT_BYTES = IP_BYTES - 20;
  private static final int TTL = 64;
  private static final int DONT_FRAGMENT = 0x4000;
  private static final int TCP_OFFSET = 0x5000;
  private static final int TCP_WINDOW = 0xFFFF;

  private final boolean tcp;
  private final boolean stations;
  private final int stationPairs;
  private final int clientPort;
  private final int portDifference;
  private final long ipMiddle;
  private final long ipSum;
  private final long transportSum;

  FrameWriter(TrafficPlan plan) {
    tcp = plan.tcp();
    stations = plan.pattern() == Traffic.Pattern.STATIONS;
    stationPairs = Math.max(1, plan.flows() / 2);
    clientPort = plan.clientPort();
    portDifference = plan.clientPort() ^ plan.serverPort();
    int protocol = tcp ? Ip.TCP : Ip.UDP;
    ipMiddle = (long) IP_BYTES << 48 | DONT_FRAGMENT << 16 | TTL << 8 | protocol;
    ipSum = 0x4500L + IP_BYTES + DONT_FRAGMENT + (TTL << 8 | protocol);
    transportSum =
        (long) protocol + TRANSPORT_BYTES + (tcp ? TCP_OFFSET + TCP_WINDOW : TRANSPORT_BYTES);
  }

  /** Fills the buffer at the frame's address, and sets its length and port. */
  void write(Frame frame, int direction, int generation, boolean opens) {
    int flow = direction >>> 1;
    // All ones for a reply. Masks exchange the two ends, as a branch here would mispredict.
    long reply = -(direction & 1);
    long client = CLIENTS | (flow >>> 4 ^ generation << 4);
    long server = SERVERS + flow;
    long clientMac = CLIENT_MACS | flow;
    long serverMac = stations ? CLIENT_MACS | partnerOf(flow) : SERVER_MACS | flow;
    int ports = (FIRST_CLIENT_PORT | generation << 4 | (flow & 15)) << 16 | SERVER_PORT;
    long addressExchange = (client ^ server) & reply;
    long macExchange = (clientMac ^ serverMac) & reply;
    long src = client ^ addressExchange;
    long dst = server ^ addressExchange;
    long srcMac = clientMac ^ macExchange;
    long bothPorts = Integer.toUnsignedLong(Integer.rotateLeft(ports, (int) reply & 16));
    long at = frame.address;
    Memory.putLongBigEndian(at, (serverMac ^ macExchange) << 16 | srcMac >>> 32);
    Memory.putLongBigEndian(at + 8, srcMac << 32 | 0x0800_4500);
    Memory.putLongBigEndian(at + 16, ipMiddle);
    Memory.putLongBigEndian(
        at + 24, (0xFFFF ^ fold(ipSum + src + dst)) << 48 | src << 16 | dst >>> 16);
    long sum = transportSum + src + dst + bothPorts;
    if (tcp) {
      int flags = opens ? Tcp.SYN : Tcp.ACK;
      Memory.putLongBigEndian(at + 32, dst << 48 | bothPorts << 16);
      Memory.putLongBigEndian(at + 40, TCP_OFFSET | flags);
      Memory.putLongBigEndian(
          at + 48, (long) TCP_WINDOW << 48 | (0xFFFF ^ fold(sum + flags)) << 32);
    } else {
      long checksum = 0xFFFF ^ fold(sum);
      Memory.putLongBigEndian(at + 32, dst << 48 | bothPorts << 16 | TRANSPORT_BYTES);
      Memory.putLongBigEndian(at + 40, (checksum == 0 ? 0xFFFF : checksum) << 48);
      Memory.putLong(at + 48, 0);
    }
    Memory.putInt(at + 56, 0);
    frame.length = FRAME_BYTES;
    frame.port = clientPort ^ (portDifference & (stations ? -(flow & 1) : (int) reply));
  }

  /** A station on the other port, far from this one in the table. */
  private long partnerOf(int station) {
    long pair = (Integer.toUnsignedLong(station * 0x9E3779B9) * stationPairs) >>> 32;
    return pair << 1 | (~station & 1);
  }

  /** The one's-complement sum of a number's 16-bit parts, for a number below 2^48. */
  static long fold(long sum) {
    long partial = (sum & 0xFFFF) + (sum >>> 16 & 0xFFFF) + (sum >>> 32);
    partial = (partial & 0xFFFF) + (partial >>> 16);
    return (partial + (partial >>> 16)) & 0xFFFF;
  }
}
