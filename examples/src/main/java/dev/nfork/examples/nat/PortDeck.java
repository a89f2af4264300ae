package dev.nfork.examples.nat;

import dev.nfork.Context;
import dev.nfork.State;
import dev.nfork.state.Allocator;
import java.util.Map;

/**
 * Deals public ports in an order that nobody can foresee (RFC 6056). The allocator gives out places
 * in a deck, and each place holds a port of one address. A place that is taken first swaps its port
 * with a free one chosen at random, so a port that was just given back is no likelier than another.
 */
final class PortDeck {
  static final int NONE = Allocator.NONE;

  /** With nine ports in ten taken, these still find a free one more often than not. */
  private static final int DRAWS = 8;

  @State
  static class Card {
    /** The port's number less the place's, so that a new deck is whole. */
    int shift;

    /** The allocator knows that too, but asking it would read another record. */
    boolean isTaken;
  }

  @State
  static class Parked {
    int place;
  }

  private final NatState state;
  private final PublicPorts all;

  PortDeck(NatState state, PublicPorts all) {
    this.state = state;
    this.all = all;
  }

  /** A place whose port is free, on the host's own address while that has room; or NONE. */
  int take(int host, Context context) {
    while (true) {
      int place = state.ports().allocate(all.addressFor(host));
      if (place == NONE) {
        return NONE;
      } else if (place >= all.count()) {
        state.ports().free(place);
        return NONE;
      }
      state.deck().get(place).isTaken = true;
      shuffle(place, context);
      if (!state.fixed().reserves(numberAt(place))) {
        return place;
      }
      // A static mapping's port stays taken for as long as it has it.
      Parked parked = state.parked().put(numberAt(place));
      if (parked != null) {
        parked.place = place;
      }
    }
  }

  void giveBack(int place) {
    state.deck().get(place).isTaken = false;
    state.ports().free(place);
  }

  /** Frees the ports that no static mapping has any more. */
  void unpark() {
    for (var cursor = state.parked().scan(); cursor.next(); ) {
      if (!state.fixed().reserves(cursor.key())) {
        giveBack(cursor.value().place);
        cursor.remove();
      }
    }
  }

  /** Makes the deck new, with every place free. */
  void reset() {
    for (int place = 0; place < state.ports().capacity(); place++) {
      state.ports().free(place);
    }
    for (int place = 0; place < state.deck().size(); place++) {
      state.deck().get(place).shift = 0;
      state.deck().get(place).isTaken = false;
    }
    for (var cursor = state.parked().scan(); cursor.next(); ) {
      cursor.remove();
    }
  }

  /**
   * After a {@link #reset}: takes a place for one particular port, or returns NONE.
   *
   * @param moved the place of each free port that earlier calls have moved
   */
  int takePort(int number, Map<Integer, Integer> moved) {
    int place = state.ports().allocate(number / all.perAddress());
    if (place == NONE || place >= all.count()) {
      return NONE;
    }
    int other = moved.getOrDefault(number, number);
    moved.put(numberAt(place), other);
    state.deck().get(place).isTaken = true;
    swap(place, other);
    return place;
  }

  private void swap(int place, int other) {
    int number = numberAt(place);
    state.deck().get(place).shift = numberAt(other) - place;
    state.deck().get(other).shift = number - other;
  }

  int numberAt(int place) {
    return place + state.deck().get(place).shift;
  }

  private void shuffle(int place, Context context) {
    int first = place - place % all.perAddress();
    for (int draw = 0; draw < DRAWS; draw++) {
      int other = first + context.secureRandom(all.perAddress());
      if (other == place || !state.deck().get(other).isTaken) {
        swap(place, other);
        return;
      }
    }
  }
}
