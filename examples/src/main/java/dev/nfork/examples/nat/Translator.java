package dev.nfork.examples.nat;

import dev.nfork.Context;
import dev.nfork.Packet;
import dev.nfork.Quote;
import dev.nfork.examples.nat.Mappings.Mapping;
import dev.nfork.examples.nat.Mappings.Owner;
import org.jspecify.annotations.Nullable;

/**
 * Translates TCP, UDP, ICMP queries, and the errors about them. Each method rewrites the packet, or
 * drops it and returns false.
 */
final class Translator {
  private final NatState state;
  private final Mappings mappings;
  private final Sessions sessions;
  private final Shortages shortages;

  Translator(NatState state, Mappings mappings, Sessions sessions, Shortages shortages) {
    this.state = state;
    this.mappings = mappings;
    this.sessions = sessions;
    this.shortages = shortages;
  }

  boolean mapSource(Packet packet, Context context) {
    if (packet.isIcmp() && !packet.icmp().isQuery()) {
      return Nat.drop(packet, "no-mapping");
    }
    Endpoint inside = Endpoint.srcOf(packet);
    Mapping mapping = state.mappings().get(inside);
    if (mapping == null) {
      Endpoint fixed =
          state.fixed().isEmpty() ? null : state.fixed().outsideOf(Endpoint.srcOf(packet));
      if (fixed != null) {
        return setSource(packet, fixed.address(), fixed.port());
      } else if (packet.ip().fragmentOffset() > 0) {
        // Only the first fragment may open a mapping: if that did not, it was dropped.
        return Nat.drop(packet, "no-mapping");
      }
      mapping = mappings.open(packet, context);
      if (mapping == null) {
        return false;
      }
    }
    if (!sessions.noteOutbound(packet, inside, mapping)) {
      shortages.refuse(packet, Shortages.Resource.SESSIONS, context);
      return false;
    }
    return setSource(packet, mapping.address, mapping.port);
  }

  boolean mapDestination(Packet packet) {
    if (packet.isIcmp() && !packet.icmp().isQueryReply()) {
      return Nat.drop(packet, "no-mapping");
    }
    Endpoint outside = Endpoint.dstOf(packet);
    Owner owner = mappings.ownerOf(outside);
    Mapping mapping = mappings.mappingOf(outside, owner);
    if (owner == null || mapping == null) {
      Endpoint fixed =
          state.fixed().isEmpty() ? null : state.fixed().insideOf(Endpoint.dstOf(packet));
      return fixed == null
          ? Nat.drop(packet, "no-mapping")
          : setDestination(packet, fixed.address(), fixed.port());
    }
    return sessions.noteInbound(packet, owner.endpoint(), mapping)
        ? setDestination(packet, owner.address, owner.port)
        : Nat.drop(packet, "filtered");
  }

  /**
   * An error quotes a packet that went the other way. It neither refreshes nor ends a mapping (RFC
   * 5508, REQ-4 to REQ-6).
   */
  boolean mapError(Packet packet, boolean fromLan, boolean toLan) {
    Quote quote = packet.quote();
    if (!quote.hasPorts()) {
      return Nat.drop(packet, "no-mapping");
    }
    Endpoint quotedSrc = Endpoint.of(quote.src().ipv4Bits(), quote.srcPort(), quote.protocol());
    Endpoint quotedDst = Endpoint.of(quote.dst().ipv4Bits(), quote.dstPort(), quote.protocol());
    Endpoint outside = fromLan ? outsideOf(quotedDst) : quotedDst;
    Endpoint inside = toLan && outside != null ? insideOf(quotedSrc, outside) : quotedSrc;
    if (outside == null || inside == null) {
      return Nat.drop(packet, "no-mapping");
    }
    if (fromLan) {
      quote.setDst(outside.ip(), outside.port());
      packet.ip().setSrc(outside.ip());
    }
    if (toLan) {
      quote.setSrc(inside.ip(), inside.port());
      packet.ip().setDst(inside.ip());
    }
    return true;
  }

  private @Nullable Endpoint outsideOf(Endpoint inside) {
    Mapping mapping = state.mappings().get(inside);
    return mapping == null
        ? state.fixed().outsideOf(inside)
        : Endpoint.of(mapping.address, mapping.port, inside.protocol());
  }

  /** The inside endpoint that a remote one reaches through a public one. */
  private @Nullable Endpoint insideOf(Endpoint outside, Endpoint remote) {
    Owner owner = mappings.ownerOf(outside);
    Mapping mapping = mappings.mappingOf(outside, owner);
    if (owner == null || mapping == null) {
      return state.fixed().insideOf(outside);
    }
    Endpoint inside = owner.endpoint();
    return sessions.admits(inside, mapping, remote.address(), remote.port()) ? inside : null;
  }

  private static boolean setSource(Packet packet, int address, int port) {
    packet.ipv4().setSrcBits(address);
    packet.setSrcPort(port);
    return true;
  }

  private static boolean setDestination(Packet packet, int address, int port) {
    packet.ipv4().setDstBits(address);
    packet.setDstPort(port);
    return true;
  }
}
