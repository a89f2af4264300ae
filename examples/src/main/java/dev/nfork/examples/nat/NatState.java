package dev.nfork.examples.nat;

import dev.nfork.AggregateState;
import dev.nfork.DefaultFor;
import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import dev.nfork.state.Allocator;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.util.List;
import java.util.Objects;

/** The tables that all cores share, and their sizes. */
abstract class NatState extends NatSettings {
  @AggregateState(refreshInterval = "1s")
  abstract SharedMap<Endpoint, Mappings.Mapping> mappings();

  @AggregateState
  abstract SharedVector<Mappings.Owner> owners();

  @AggregateState
  abstract Allocator ports();

  @AggregateState
  abstract SharedVector<PortDeck.Card> deck();

  @AggregateState(refreshInterval = "1s")
  abstract SharedMap<Sessions.Key, Sessions.Session> sessions();

  @AggregateState(capacity = 16_384, timeout = "600s", refreshInterval = "1s")
  abstract SharedMap<Portless.Key, Portless.Host> portless();

  /** A fragment waits at most 2 s for its first. */
  @AggregateState(timeout = "3s")
  abstract SharedMap<IpIds.Datagram, IpIds.Id> datagrams();

  @AggregateState
  abstract SharedMap<IpAddress, Quotas.Holding> hosts();

  @AggregateState
  abstract SharedRef<StaticMappings> statics();

  /** The places in the deck that hold a static mapping's port, by its number. */
  @AggregateState
  abstract SharedMap<Integer, PortDeck.Parked> parked();

  @AggregateState(capacity = 1)
  abstract SharedVector<Upkeep.Basis> basis();

  /** What has run out. A shortage is over when nobody has been refused for this long. */
  @AggregateState(capacity = 2, timeout = "60s", refreshInterval = "1s")
  abstract SharedMap<Shortages.Key, Shortages.Shortage> shortages();

  final StaticMappings fixed() {
    return Objects.requireNonNull(statics().get());
  }

  /**
   * As many as there are ports, so that running out of either expires an overdue mapping at once.
   */
  @DefaultFor("mappings.capacity")
  static int mappingCount(
      List<Prefix> publicAddresses, int firstPort, int lastPort, List<String> staticMappings) {
    PublicPorts all = new PublicPorts(publicAddresses, firstPort, lastPort);
    return Math.max(1, all.count() - new StaticMappings(staticMappings, all).reservedCount());
  }

  @DefaultFor("ports.capacity")
  static int portCount(List<Prefix> publicAddresses, int firstPort, int lastPort) {
    return new PublicPorts(publicAddresses, firstPort, lastPort).count();
  }

  @DefaultFor("ports.groupSize")
  static int portsPerAddress(int firstPort, int lastPort) {
    return Math.max(1, lastPort - firstPort + 1);
  }

  @DefaultFor("owners.capacity")
  static int ownerCount(List<Prefix> publicAddresses, int firstPort, int lastPort) {
    return portCount(publicAddresses, firstPort, lastPort);
  }

  @DefaultFor("deck.capacity")
  static int cardCount(List<Prefix> publicAddresses, int firstPort, int lastPort) {
    return portCount(publicAddresses, firstPort, lastPort);
  }

  /** One for each mapping, and some to spare for those that have several. */
  @DefaultFor("sessions.capacity")
  static int sessionCount(List<Prefix> publicAddresses, int firstPort, int lastPort) {
    return portCount(publicAddresses, firstPort, lastPort) + 65_536;
  }

  /** One for each port, and one for the host that finds none left. With no limit yet, fewer. */
  @DefaultFor("hosts.capacity")
  static int hostCount(
      List<Prefix> publicAddresses, int firstPort, int lastPort, int portsPerHost) {
    int ports = portCount(publicAddresses, firstPort, lastPort);
    return (portsPerHost == 0 ? Math.min(ports, 65_536) : ports) + 1;
  }

  /** With room for those that are added while the NAT runs. */
  @DefaultFor("parked.capacity")
  static int parkedCount(List<String> staticMappings) {
    return staticMappings.size() + 4096;
  }
}
