package dev.nfork.examples.nat;

import dev.nfork.IpAddress;
import dev.nfork.State;

/** Holds each inside host to portsPerHost (RFC 6888, REQ-4). With no limit, nothing is counted. */
final class Quotas {
  @State
  static class Holding {
    int ports;
  }

  private final NatState state;

  Quotas(NatState state) {
    this.state = state;
  }

  boolean isLimiting() {
    return state.portsPerHost() != 0;
  }

  /** Counts every mapping afresh, or none. A host that is over the limit keeps what it has. */
  void recount() {
    for (var cursor = state.hosts().scan(); cursor.next(); ) {
      cursor.remove();
    }
    for (var cursor = state.mappings().scan(); cursor.next(); ) {
      cursor.value().setCounted(isLimiting());
      if (isLimiting()) {
        Holding holding = state.hosts().put(cursor.key().ip());
        if (holding == null) {
          throw new IllegalArgumentException(
              "portsPerHost needs a larger hosts.capacity for so many hosts; give it at a launch");
        }
        holding.ports++;
      }
    }
  }

  /** Counts one more port, if the host may have it. */
  boolean take(int host) {
    if (!isLimiting()) {
      return true;
    }
    Holding holding = state.hosts().put(IpAddress.ipv4(host));
    if (holding == null || holding.ports >= state.portsPerHost()) {
      return false;
    }
    holding.ports++;
    return true;
  }

  void giveBack(int host) {
    Holding holding = state.hosts().get(IpAddress.ipv4(host));
    if (holding != null && --holding.ports == 0) {
      state.hosts().remove(IpAddress.ipv4(host));
    }
  }
}
