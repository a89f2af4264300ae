package dev.nfork.examples.webcache;

import dev.nfork.AddressBits;
import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.Ip;
import dev.nfork.Packet;
import dev.nfork.PacketSetKey;
import dev.nfork.Tcp;
import dev.nfork.examples.http.HttpReader;
import java.time.Duration;

/**
 * State that can stop reading a client's requests, send it the bytes of the stream in the server's
 * name, and then close.
 */
class Sender extends HttpReader {
  static final Duration FIRST_TIMEOUT = Duration.ofMillis(200);

  private static final int MAX_IN_FLIGHT = 16;
  private static final int MAX_TIMEOUTS = 7;
  private static final int NOP = 1;

  @AddressBits long clientMac;
  @AddressBits long serverMac;
  int vlan;
  int segmentBytes;
  int windowShift;

  /** The next sequence number expected of the client. */
  int clientNext;

  // In bytes from the start of the stream. The FIN counts as one more.
  int acknowledged;
  int sent;
  int window;

  int duplicates;
  int timeouts;

  /** Reads a SYN's options, and blanks timestamps, which our segments could not continue. */
  final void negotiate(Packet syn, boolean fromClient) {
    ByteView options = syn.tcp().options();
    int shift = 0;
    boolean scales = false;
    segmentBytes = fromClient ? 536 : segmentBytes;
    for (int at = 0, size; at + 1 < options.length() && options.getUint8(at) != 0; at += size) {
      int kind = options.getUint8(at);
      size = kind == NOP ? 1 : Math.max(2, options.getUint8(at + 1));
      if (at + size > options.length()) {
        break;
      } else if (kind == 2 && size == 4 && fromClient) {
        segmentBytes = Math.clamp(options.getUint16(at + 2), 64, syn.isIpv4() ? 1460 : 1440);
      } else if (kind == 3 && size == 3) {
        scales = true;
        shift = Math.min(14, options.getUint8(at + 2));
      }
      for (int i = 0; kind == 8 && fromClient && i < size; i++) {
        options.setUint8(at + i, NOP);
      }
    }
    windowShift = fromClient ? shift : scales ? windowShift : 0;
  }

  /** Starts to answer a request. The response is in {@link #bytes}. */
  final void begin(Packet request) {
    clientMac = request.ethernet().src();
    serverMac = request.ethernet().dst();
    vlan = request.ethernet().vlanCount() == 0 ? -1 : request.ethernet().vlan();
    clientNext = request.tcp().sequence() + request.payload().length();
    window = request.tcp().window() << windowShift;
    acknowledged = 0;
    sent = 0;
    duplicates = 0;
    timeouts = 0;
  }

  final boolean isDone() {
    return acknowledged > bytes.length();
  }

  /** Takes a segment from the client, and sends what that calls for. */
  final void receive(Packet segment, PacketSetKey key, Context context) {
    Tcp tcp = segment.tcp();
    int upTo = tcp.acknowledgment() - start;
    int used = segment.payload().length() + (tcp.hasAny(Tcp.FIN) ? 1 : 0);
    if (tcp.sequence() == clientNext) {
      clientNext += used;
    }
    if (tcp.hasAny(Tcp.ACK) && upTo >= acknowledged && upTo <= bytes.length() + 1) {
      duplicates = upTo == acknowledged && used == 0 ? duplicates + 1 : 0;
      timeouts = upTo > acknowledged ? 0 : timeouts;
      acknowledged = upTo;
      sent = Math.max(sent, upTo);
      window = tcp.window() << windowShift;
    }
    if (duplicates == 3 && !isDone()) {
      send(acknowledged, key, context);
    }
    if (!sendMore(key, context) && used > 0) {
      segment(sent, Tcp.ACK, key, context).send(WebCache.LAN);
    }
  }

  /** Returns whether the client's window let it send anything. */
  final boolean sendMore(PacketSetKey key, Context context) {
    int before = sent;
    int limit = acknowledged + Math.min(window, MAX_IN_FLIGHT * segmentBytes);
    while (sent <= bytes.length() && Math.min(sent + segmentBytes, bytes.length()) <= limit) {
      sent = send(sent, key, context);
    }
    return sent > before;
  }

  /** Sends the oldest segment again, and the rest once that is acknowledged. False to give up. */
  final boolean timeOut(PacketSetKey key, Context context) {
    if (isDone()
        || ++timeouts > MAX_TIMEOUTS
        || !context.keepAlive(FIRST_TIMEOUT.multipliedBy(1L << timeouts))) {
      return false;
    }
    sent = send(acknowledged, key, context);
    return true;
  }

  /** Returns where the next segment starts. */
  private int send(int offset, PacketSetKey key, Context context) {
    int length = Math.min(segmentBytes, bytes.length() - offset);
    boolean isLast = offset + length == bytes.length();
    Packet packet = segment(offset, Tcp.ACK | (isLast ? Tcp.PSH | Tcp.FIN : 0), key, context);
    packet.resizePayload(length);
    packet.payload().copyFrom(0, bytes, offset, length);
    packet.send(WebCache.LAN);
    return offset + length + (isLast ? 1 : 0);
  }

  private Packet segment(int offset, int flags, PacketSetKey key, Context context) {
    Packet packet = context.newPacket(key.dstIp(), key.srcIp(), Ip.TCP);
    packet.ethernet().setSrc(serverMac);
    packet.ethernet().setDst(clientMac);
    if (vlan >= 0) {
      packet.ethernet().pushVlan(vlan);
    }
    packet.setSrcPort(key.dstPort());
    packet.setDstPort(key.srcPort());
    packet.tcp().setSequence(start + offset);
    packet.tcp().setAcknowledgment(clientNext);
    packet.tcp().setFlags(flags);
    return packet;
  }
}
