package dev.nfork.examples.webcache;

import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.Bytes;
import dev.nfork.Context;
import dev.nfork.ExpiredPacketSetHandler;
import dev.nfork.Field;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetKey;
import dev.nfork.PacketSetState;
import dev.nfork.Protocol;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.Tcp;
import dev.nfork.Traffic;
import dev.nfork.examples.text.Http;
import dev.nfork.examples.text.Span;
import dev.nfork.state.SharedMap;
import java.time.Duration;
import java.util.List;

/** Stores cacheable HTTP responses from wan, and answers repeated requests from lan itself. */
@NetworkFunction(
    name = "web-cache",
    ports = {"lan", "wan"})
@PacketSet(
    protocols = Protocol.TCP,
    symmetric = true,
    capacity = 1 << 12,
    fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT, Field.VLAN})
@Traffic(
    messages = {
      "> GET /{flow} HTTP/1.1\r\nHost: example.org\r\n\r\n",
      "< HTTP/1.1 200 OK\r\nCache-Control: max-age=60\r\nContent-Length: 8\r\n\r\n{flow}"
    },
    settings = {"maxAge=0", "streamBytes=1KiB"})
public abstract class WebCache {
  static final int LAN = 0;
  static final int WAN = 1;

  private static final int MAX_REQUEST_BYTES = 1500;
  private static final Duration IDLE = Duration.ofSeconds(60);

  /** Goes after the status line of a hit. Its digits are filled in. */
  private static final String ADDED = "Age: 0000000000\r\nConnection: close\r\n";

  private static final int LAST_AGE_DIGIT = ADDED.indexOf('\r') - 1;

  enum Phase {
    /** The server owes the client nothing. */
    IDLE,
    /** A response is on its way, and may be worth storing. */
    RECORDING,
    /** We have taken the server's place. */
    SERVING,
    /** The messages can no longer be told apart, or need not be. */
    PASSING
  }

  /** Its stream is the server's. */
  @PacketSetState
  static class Connection extends Sender {
    final Bytes request = new Bytes(MAX_REQUEST_BYTES);
    Phase phase = Phase.IDLE;
  }

  /**
   * With the server's address, no client can store its own server's response under another's name.
   */
  record Resource(IpAddress server, char port, long digest) {}

  @State
  static class Stored {
    final Bytes request = new Bytes(MAX_REQUEST_BYTES);
    final Bytes response = new Bytes("streamBytes");

    /** When its age was 0. */
    long madeNanos;
  }

  /** The servers' ports. */
  @Setting("80,8000,8080")
  abstract List<Integer> serverPorts();

  /** The longest response that is stored, with its head. */
  @Setting("64KiB")
  abstract int streamBytes();

  /** The longest that a response is kept, whatever it allows. */
  @Setting("1d")
  abstract Duration maxAge();

  @AggregateState(capacity = 2048)
  abstract SharedMap<Resource, Stored> responses();

  @InitPacketSetHandler
  void firstSegment(Packet packet, Connection connection, PacketSetKey key, Context context) {
    packet.send(WAN - packet.inPort());
    if (opens(packet) && isServerPort(packet.dstPort())) {
      if (context.register()) {
        segment(packet, connection, key, context);
      } else {
        context.count("table-full");
      }
    }
  }

  @PacketHandler
  void segment(Packet packet, Connection connection, PacketSetKey key, Context context) {
    Tcp tcp = packet.tcp();
    boolean fromClient = packet.inPort() == LAN;
    packet.send(WAN - packet.inPort());
    if (fromClient != context.fromInitiator()) {
      return;
    } else if (opens(packet)) {
      connection.phase = Phase.IDLE;
      connection.clientNext = tcp.sequence() + 1;
      connection.negotiate(packet, true);
    } else if (connection.phase == Phase.SERVING) {
      packet.drop("served-from-cache");
      if (fromClient && tcp.hasAny(Tcp.RST)) {
        context.close();
        connection.phase = Phase.PASSING;
      } else if (fromClient) {
        connection.receive(packet, key, context);
      }
    } else if (tcp.hasAny(Tcp.SYN) && connection.phase == Phase.IDLE) {
      connection.negotiate(packet, false);
      connection.restart(tcp.sequence() + 1);
    } else if (packet.payload().length() > 0 && fromClient) {
      request(packet, connection, key, context);
    } else if (packet.payload().length() > 0 && connection.phase == Phase.RECORDING) {
      record(packet, connection, key, context);
    }
    context.setIdleTimeout(
        connection.phase == Phase.SERVING && !connection.isDone() ? Sender.FIRST_TIMEOUT : IDLE);
  }

  @ExpiredPacketSetHandler
  void silent(Connection connection, PacketSetKey key, Context context) {
    if (connection.phase == Phase.SERVING && connection.timeOut(key, context)) {
      context.count("retransmissions");
    }
  }

  @OrphanPacketHandler
  void other(Packet packet) {
    packet.send(WAN - packet.inPort());
  }

  private static boolean opens(Packet packet) {
    return packet.inPort() == LAN && (packet.tcp().flags() & (Tcp.SYN | Tcp.ACK)) == Tcp.SYN;
  }

  private boolean isServerPort(int port) {
    for (int i = 0; i < serverPorts().size(); i++) {
      if (serverPorts().get(i) == port) {
        return true;
      }
    }
    return false;
  }

  private void request(Packet packet, Connection connection, PacketSetKey key, Context context) {
    ByteView request = packet.payload();
    Tcp tcp = packet.tcp();
    int head = Http.isRequest(request) ? Http.headLength(request, request.length()) : 0;
    if (head > 0 && !Span.isAt(request, 0, "GET ") && !Span.isAt(request, 0, "HEAD ")) {
      // It may change the resource (RFC 9111, section 4.4).
      responses().remove(resource(key, request, head));
    }
    if (connection.phase == Phase.RECORDING && isRepeated(packet, connection)) {
      return;
    }
    // One whole request in one segment, once the client has all of the last response.
    if (connection.phase != Phase.IDLE
        || tcp.sequence() != connection.clientNext
        || tcp.acknowledgment() != connection.start
        || head != request.length()
        || head > MAX_REQUEST_BYTES
        || packet.ip().isFragment()
        || packet.ethernet().vlanCount() > 1
        || !Caching.isCacheable(request, head)) {
      connection.phase = Phase.PASSING;
      return;
    }
    Stored stored = responses().get(resource(key, request, head));
    if (stored != null && Caching.matches(request, stored.request, stored.response)) {
      context.count("hits");
      serve(stored, packet, connection, key, context);
    } else {
      context.count("misses");
      connection.phase = Phase.RECORDING;
      connection.clientNext += head;
      connection.request.setLength(0);
      connection.request.append(request, 0, head);
    }
  }

  /** Other bytes under the same numbers might be the ones that the server answers. */
  private static boolean isRepeated(Packet packet, Connection connection) {
    Bytes first = connection.request;
    return packet.tcp().sequence() + first.length() == connection.clientNext
        && Span.equal(
            first,
            Span.of(0, first.length()),
            packet.payload(),
            Span.of(0, packet.payload().length()),
            false);
  }

  private static Resource resource(PacketSetKey key, ByteView request, int head) {
    return new Resource(key.dstIp(), (char) key.dstPort(), Caching.digest(request, head));
  }

  private void record(Packet packet, Connection connection, PacketSetKey key, Context context) {
    Bytes response = connection.bytes;
    boolean fits = connection.add(packet);
    int head = Http.headLength(response, connection.ready);
    int body = head == 0 ? 0 : Caching.bodyLength(response, head);
    if (!fits || body < 0 || (head > 0 && !Span.isAt(response, 0, "HTTP/1.1 200"))) {
      connection.phase = Phase.PASSING;
    } else if (head > 0 && connection.ready >= head + body) {
      long nanos =
          Math.min(Caching.freshSeconds(response, head) * 1_000_000_000L, maxAge().toNanos());
      if (nanos > 0 && head + body + ADDED.length() <= response.capacity()) {
        store(connection, head, head + body, Duration.ofNanos(nanos), key, context);
      }
      connection.phase = connection.ready == head + body ? Phase.IDLE : Phase.PASSING;
      connection.restart(connection.start + head + body);
    }
  }

  private void store(
      Connection connection,
      int head,
      int length,
      Duration lifetime,
      PacketSetKey key,
      Context context) {
    Resource resource = resource(key, connection.request, connection.request.length());
    // A new entry has a timeout of its own.
    responses().remove(resource);
    Stored stored = responses().put(resource);
    if (stored == null) {
      context.count("cache-full");
      return;
    }
    responses().refresh(resource, lifetime);
    stored.madeNanos = context.now() - Caching.age(connection.bytes, head) * 1_000_000_000L;
    stored.request.append(connection.request, 0, connection.request.length());
    stored.response.append(connection.bytes, 0, length);
  }

  private static void serve(
      Stored stored, Packet packet, Connection connection, PacketSetKey key, Context context) {
    Bytes response = connection.bytes;
    int status = Span.end(Http.firstLine(stored.response, stored.response.length()));
    connection.restart(connection.start);
    response.append(stored.response, 0, status);
    response.setLength(status + ADDED.length());
    for (int i = 0; i < ADDED.length(); i++) {
      response.setUint8(status + i, ADDED.charAt(i));
    }
    // It comes before any Age of the server's, and the first one counts (RFC 9111, section 5.1).
    for (long age = (context.now() - stored.madeNanos) / 1_000_000_000, at = LAST_AGE_DIGIT;
        age > 0;
        age /= 10) {
      response.setUint8(status + (int) at--, '0' + (int) (age % 10));
    }
    response.append(stored.response, status, stored.response.length() - status);
    connection.phase = Phase.SERVING;
    connection.begin(packet);
    connection.sendMore(key, context);

    // The request becomes a reset, so the server closes without being asked.
    packet.resizePayload(0);
    packet.tcp().setFlags(Tcp.RST | Tcp.ACK);
  }
}
