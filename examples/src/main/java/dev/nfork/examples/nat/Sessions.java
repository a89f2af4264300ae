package dev.nfork.examples.nat;

import dev.nfork.AddressBits;
import dev.nfork.Ip;
import dev.nfork.Packet;
import dev.nfork.State;
import dev.nfork.Tcp;
import dev.nfork.examples.nat.Mappings.Mapping;
import dev.nfork.examples.nat.NatSettings.Filtering;
import dev.nfork.examples.tcp.TcpLife;
import org.jspecify.annotations.Nullable;

/**
 * The remote ends that a mapping has sent to: each TCP connection, whose state sets the mapping's
 * timeout (RFC 7857, section 2), and whatever else the filtering needs (RFC 4787, section 5). Only
 * a packet from lan makes a session.
 */
final class Sessions {
  /** The port of a session that stands for a whole address. */
  private static final int ANY_PORT = 0;

  record Key(Endpoint inside, @AddressBits int address, char port) {}

  @State
  static class Session extends TcpLife {
    /** Its mapping's. */
    int generation;
  }

  private final NatState state;
  private final Mappings mappings;

  Sessions(NatState state, Mappings mappings) {
    this.state = state;
    this.mappings = mappings;
  }

  /** Notes a packet from the mapping's inside endpoint. Returns false if there is no room to. */
  boolean noteOutbound(Packet packet, Endpoint inside, Mapping mapping) {
    int remote = packet.ipv4().dstBits();
    if (inside.protocol() != Ip.TCP) {
      mappings.refresh(inside, mapping);
      return !isFiltering()
          || permit(filterKey(inside, remote, packet.dstPort()), mapping, /* forLong= */ false);
    } else if (!packet.isTcp()) {
      // A later fragment.
      return true;
    }
    Key key = new Key(inside, remote, (char) packet.dstPort());
    Session session = find(key, mapping);
    if (session == null) {
      // Anyone can draw a reset from an inside host, so that takes no room.
      if (packet.tcp().hasAny(Tcp.RST)) {
        return true;
      }
      session = open(key, mapping);
      if (session == null) {
        return false;
      }
    }
    track(packet, key, session, mapping, /* outbound= */ true);
    return state.filtering() != Filtering.ADDRESS_DEPENDENT
        || permit(new Key(inside, remote, (char) ANY_PORT), mapping, mapping.connections > 0);
  }

  /** Notes a packet for the mapping's inside endpoint. Returns false if it is filtered out. */
  boolean noteInbound(Packet packet, Endpoint inside, Mapping mapping) {
    int remote = packet.ipv4().srcBits();
    // A stranger's segments may pass, but can neither keep the mapping nor end it.
    if (packet.isTcp()) {
      Key key = new Key(inside, remote, (char) packet.srcPort());
      Session session = find(key, mapping);
      if (session != null) {
        track(packet, key, session, mapping, /* outbound= */ false);
        return true;
      }
    }
    return admits(inside, mapping, remote, packet.srcPort());
  }

  /** Whether the filtering lets a remote endpoint reach a mapping. */
  boolean admits(Endpoint inside, Mapping mapping, int address, int port) {
    return !isFiltering()
        || find(filterKey(inside, address, port), mapping) != null
        || find(new Key(inside, address, (char) port), mapping) != null;
  }

  /** A connection that timed out no longer keeps its mapping for long. */
  void close(Key key, Session session) {
    Mapping mapping = session.isEstablished() ? state.mappings().get(key.inside()) : null;
    if (mapping != null && mapping.generation == session.generation && --mapping.connections == 0) {
      mappings.refresh(key.inside(), mapping);
    }
  }

  private void track(Packet packet, Key key, Session session, Mapping mapping, boolean outbound) {
    boolean wasEstablished = session.isEstablished();
    if (session.track(packet, outbound)) {
      if (session.isEstablished() != wasEstablished) {
        mapping.connections += wasEstablished ? -1 : 1;
      }
      state.sessions().refresh(key, mappings.timeoutOf(Ip.TCP, session.isEstablished()));
      mappings.refresh(key.inside(), mapping);
    }
  }

  private boolean isFiltering() {
    return state.filtering() != Filtering.ENDPOINT_INDEPENDENT;
  }

  /** An ICMP query has no remote port. */
  private Key filterKey(Endpoint inside, int address, int port) {
    boolean byPort =
        state.filtering() == Filtering.ADDRESS_AND_PORT_DEPENDENT && inside.protocol() != Ip.ICMP;
    return new Key(inside, address, (char) (byPort ? port : ANY_PORT));
  }

  private boolean permit(Key key, Mapping mapping, boolean forLong) {
    return (find(key, mapping) != null || open(key, mapping) != null)
        && state.sessions().refresh(key, mappings.timeoutOf(key.inside().protocol(), forLong));
  }

  private @Nullable Session find(Key key, Mapping mapping) {
    Session session = state.sessions().get(key);
    return session != null && session.generation == mapping.generation ? session : null;
  }

  private @Nullable Session open(Key key, Mapping mapping) {
    state.sessions().remove(key);
    Session session = state.sessions().put(key);
    if (session != null) {
      session.generation = mapping.generation;
      state.sessions().refresh(key, mappings.timeoutOf(key.inside().protocol(), false));
    }
    return session;
  }
}
