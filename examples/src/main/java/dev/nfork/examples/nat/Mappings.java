package dev.nfork.examples.nat;

import dev.nfork.AddressBits;
import dev.nfork.Context;
import dev.nfork.Ip;
import dev.nfork.Packet;
import dev.nfork.State;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Makes, finds and ends mappings. An inside endpoint has one public endpoint for all destinations,
 * and shares it with no other (RFC 4787, REQ-1 and REQ-3).
 */
final class Mappings {
  /** What an inside endpoint is known as outside. */
  @State
  static class Mapping {
    @AddressBits int address;
    char port;

    /** How many of its TCP connections are established. */
    int connections;

    /** Tells its sessions from those of an earlier mapping of the same inside endpoint. */
    int generation;

    /** The three below, which every packet would otherwise copy and compare one by one. */
    long seat;

    /** Where its port lies in the deck. */
    int place() {
      return (int) seat;
    }

    /** The {@link Upkeep.Basis#era} of that deck. */
    char era() {
      return (char) (seat >>> Integer.SIZE);
    }

    /** Whether it counts towards its host's limit. */
    boolean isCounted() {
      return seat < 0;
    }

    void setPlace(int place, char era) {
      seat = (seat & Long.MIN_VALUE) | (long) era << Integer.SIZE | place;
    }

    void setCounted(boolean isCounted) {
      seat = isCounted ? seat | Long.MIN_VALUE : seat & Long.MAX_VALUE;
    }
  }

  /**
   * The inside endpoint that had a public port last. Only its mapping says whether it still has.
   */
  @State
  static class Owner {
    @AddressBits int address;
    char port;

    byte protocol;

    Endpoint endpoint() {
      return new Endpoint(address, port, protocol);
    }
  }

  private final NatState state;
  private final PublicPorts all;
  final PortDeck deck;
  final Quotas quotas;
  private final Shortages shortages;

  Mappings(NatState state, PublicPorts all, Shortages shortages) {
    this.state = state;
    this.all = all;
    this.shortages = shortages;
    deck = new PortDeck(state, all);
    quotas = new Quotas(state);
  }

  /** Maps the packet's source, or drops the packet and returns null. */
  @Nullable Mapping open(Packet packet, Context context) {
    Endpoint inside = Endpoint.srcOf(packet);
    if (!quotas.take(inside.address())) {
      packet.drop("host-limit");
      return null;
    }
    Mapping mapping = state.mappings().put(inside);
    int place = mapping == null ? PortDeck.NONE : deck.take(inside.address(), context);
    if (mapping == null || place == PortDeck.NONE) {
      state.mappings().remove(inside);
      if (quotas.isLimiting()) {
        quotas.giveBack(inside.address());
      }
      shortages.refuse(packet, Shortages.Resource.PORTS, context);
      return null;
    }
    int number = deck.numberAt(place);
    mapping.address = all.addressOf(number);
    mapping.port = (char) all.portOf(number);
    mapping.generation = (int) (context.now() / 1000);
    mapping.setCounted(quotas.isLimiting());
    seat(inside, mapping, place, number);
    refresh(inside, mapping);
    log("mapped ", inside, mapping, context);
    return mapping;
  }

  /** Notes where a mapping's port is, and who has it. */
  void seat(Endpoint inside, Mapping mapping, int place, int number) {
    mapping.setPlace(place, state.basis().get(0).era);
    Owner owner = state.owners().get(number);
    owner.address = inside.address();
    owner.port = inside.port();
    owner.protocol = inside.protocol();
  }

  /** Restarts the timeout (RFC 4787, REQ-5; RFC 5382, REQ-5; RFC 5508, REQ-2). */
  void refresh(Endpoint inside, Mapping mapping) {
    state.mappings().refresh(inside, timeoutOf(inside.protocol(), mapping.connections > 0));
  }

  Duration timeoutOf(int protocol, boolean isEstablished) {
    if (protocol == Ip.TCP) {
      return isEstablished ? state.tcpTimeout() : state.tcpTransitoryTimeout();
    }
    return protocol == Ip.UDP ? state.udpTimeout() : state.icmpTimeout();
  }

  /** Gives back all that a mapping had, once it has expired. */
  void close(Endpoint inside, Mapping mapping, Context context) {
    // One that was already overdue when the deck was dealt again has no place in it.
    if (mapping.era() == state.basis().get(0).era) {
      deck.giveBack(mapping.place());
    }
    if (mapping.isCounted()) {
      quotas.giveBack(inside.address());
    }
    log("unmapped ", inside, mapping, context);
  }

  /** Who had this public endpoint last. */
  @Nullable Owner ownerOf(Endpoint outside) {
    int number = all.numberOf(outside.address(), outside.port());
    Owner owner = number == PublicPorts.NONE ? null : state.owners().get(number);
    return owner != null && owner.protocol == outside.protocol() ? owner : null;
  }

  /** The mapping that has a public endpoint now, given who had that last. */
  @Nullable Mapping mappingOf(Endpoint outside, @Nullable Owner owner) {
    Mapping mapping = owner == null ? null : state.mappings().get(owner.endpoint());
    return mapping != null && mapping.port == outside.port() && mapping.address == outside.address()
        ? mapping
        : null;
  }

  /** RFC 6888, section 4: the log adds the time, and destinations are left out (REQ-12). */
  private void log(String event, Endpoint inside, Mapping mapping, Context context) {
    if (state.logMappings()) {
      context.log(
          event
              + Endpoint.of(mapping.address, mapping.port, inside.protocol()).asMappingOf(inside));
    }
  }
}
