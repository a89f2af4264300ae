package dev.nfork.examples.nat;

import dev.nfork.Context;
import dev.nfork.State;
import dev.nfork.examples.nat.Mappings.Mapping;
import dev.nfork.examples.nat.Mappings.Owner;
import java.util.HashMap;
import java.util.Map;

/**
 * Brings the tables into line with settings that have changed, live or since the state was saved.
 */
final class Upkeep {
  /** What the tables were made for. */
  @State
  static class Basis {
    /** The {@link PublicPorts#digest}, or 0 in a new NAT. */
    long ports;

    /** How often the deck has been dealt again. */
    char era;

    boolean countsHosts;
  }

  private final NatState state;
  private final PublicPorts all;
  private final Mappings mappings;
  private final Portless portless;

  Upkeep(NatState state, PublicPorts all, Mappings mappings, Portless portless) {
    this.state = state;
    this.all = all;
    this.mappings = mappings;
    this.portless = portless;
  }

  void apply(StaticMappings statics, Context context) {
    state.statics().set(statics);
    Basis basis = state.basis().get(0);
    if (basis.ports != 0 && basis.ports != all.digest()) {
      basis.era++;
      renumber(context);
    }
    basis.ports = all.digest();
    if (state.mappings().scan().next()) {
      statics.pairs().forEach(pair -> makeWayFor(pair, context));
    }
    mappings.deck.unpark();
    if (basis.countsHosts != mappings.quotas.isLimiting()) {
      basis.countsHosts = mappings.quotas.isLimiting();
      mappings.quotas.recount();
    }
  }

  /** Keeps each mapping whose address and port are still public, and ends the others. */
  private void renumber(Context context) {
    mappings.deck.reset();
    for (int number = 0; number < state.owners().size(); number++) {
      Owner owner = state.owners().get(number);
      owner.address = 0;
      owner.port = 0;
      owner.protocol = 0;
    }
    Map<Integer, Integer> moved = new HashMap<>();
    for (var cursor = state.mappings().scan(); cursor.next(); ) {
      Mapping mapping = cursor.value();
      int number = all.numberOf(mapping.address, mapping.port);
      int place =
          number == PublicPorts.NONE ? PortDeck.NONE : mappings.deck.takePort(number, moved);
      if (place == PortDeck.NONE) {
        end(cursor.key(), context);
      } else {
        mappings.seat(cursor.key(), mapping, place, number);
      }
    }
    for (var cursor = state.sessions().scan(); cursor.next(); ) {
      if (state.mappings().get(cursor.key().inside()) == null) {
        cursor.remove();
      }
    }
    portless.dropForeign(context);
  }

  /** A static mapping takes the place of any other that has one of its ends. */
  private void makeWayFor(StaticMappings.Pair pair, Context context) {
    end(pair.inside(), context);
    Owner owner = mappings.ownerOf(pair.outside());
    if (owner != null && mappings.mappingOf(pair.outside(), owner) != null) {
      end(owner.endpoint(), context);
    }
  }

  private void end(Endpoint inside, Context context) {
    Mapping mapping = state.mappings().get(inside);
    if (mapping != null) {
      mappings.close(inside, mapping, context);
      state.mappings().remove(inside);
    }
  }
}
