package dev.nfork.examples.nat;

import dev.nfork.Context;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Prefix;
import dev.nfork.Setting;
import dev.nfork.examples.nat.Mappings.Mapping;
import dev.nfork.examples.nat.Mappings.Owner;
import dev.nfork.internal.baseline.PlainAllocator;
import dev.nfork.internal.baseline.PlainMap;
import dev.nfork.internal.baseline.PlainRef;
import dev.nfork.internal.baseline.PlainVector;
import dev.nfork.state.Allocator;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The handler of {@link Nat} with its default settings, on tables without transactions. */
@NetworkFunction(
    name = "plain-nat",
    ports = {"lan", "wan"},
    followFragments = true,
    icmpQueries = true)
public abstract class PlainNat {
  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  @Setting("unsynchronised")
  abstract PlainMap.Kind tables();

  @Setting("4096")
  abstract int flows();

  private final Logic logic = new Logic();

  private final class Logic extends Nat {
    final PlainMap<Endpoint, Mapping> table =
        new PlainMap<>(
            tables(),
            flows(),
            key -> (long) key.address() << 24 | key.port() << 8 | key.protocol(),
            Mapping::new);
    private final Allocator ports = new PlainAllocator();
    private final int portCount = portCount(publicAddresses(), firstPort(), lastPort());
    private final SharedVector<Owner> owners =
        new PlainVector<>(Stream.generate(Owner::new).limit(portCount).toList());
    private final SharedVector<PortDeck.Card> deck =
        new PlainVector<>(Stream.generate(PortDeck.Card::new).limit(portCount).toList());

    private final SharedVector<Upkeep.Basis> basis = new PlainVector<>(List.of(new Upkeep.Basis()));
    private final SharedRef<StaticMappings> statics =
        new PlainRef<>(
            new StaticMappings(
                List.of(), new PublicPorts(publicAddresses(), firstPort(), lastPort())));

    @Override
    SharedRef<StaticMappings> statics() {
      return statics;
    }

    @Override
    SharedVector<Upkeep.Basis> basis() {
      return basis;
    }

    @Override
    SharedMap<Integer, PortDeck.Parked> parked() {
      throw unused();
    }

    @Override
    List<Prefix> publicAddresses() {
      return Stream.of(addressesFor(flows()).split(",", -1)).map(Prefix::parse).toList();
    }

    @Override
    int firstPort() {
      return 1024;
    }

    @Override
    int lastPort() {
      return 65_535;
    }

    @Override
    List<String> staticMappings() {
      return List.of();
    }

    @Override
    int portsPerHost() {
      return 0;
    }

    @Override
    Filtering filtering() {
      return Filtering.ENDPOINT_INDEPENDENT;
    }

    @Override
    int mtu() {
      return 0;
    }

    @Override
    boolean clampMss() {
      return true;
    }

    @Override
    boolean logMappings() {
      return false;
    }

    @Override
    Duration udpTimeout() {
      return TIMEOUT;
    }

    @Override
    Duration tcpTimeout() {
      return TIMEOUT;
    }

    @Override
    Duration tcpTransitoryTimeout() {
      return TIMEOUT;
    }

    @Override
    Duration icmpTimeout() {
      return TIMEOUT;
    }

    @Override
    SharedMap<Endpoint, Mapping> mappings() {
      return table;
    }

    @Override
    Allocator ports() {
      return ports;
    }

    @Override
    SharedVector<PortDeck.Card> deck() {
      return deck;
    }

    @Override
    SharedMap<Sessions.Key, Sessions.Session> sessions() {
      throw unused();
    }

    @Override
    SharedMap<Portless.Key, Portless.Host> portless() {
      throw unused();
    }

    @Override
    SharedMap<IpIds.Datagram, IpIds.Id> datagrams() {
      throw unused();
    }

    @Override
    SharedMap<IpAddress, Quotas.Holding> hosts() {
      throw unused();
    }

    @Override
    SharedMap<Shortages.Key, Shortages.Shortage> shortages() {
      throw unused();
    }

    @Override
    SharedVector<Owner> owners() {
      return owners;
    }
  }

  private static UnsupportedOperationException unused() {
    return new UnsupportedOperationException(
        "a baseline has only whole UDP packets, and room for all");
  }

  @OrphanPacketHandler
  void translate(Packet packet, Context context) {
    logic.table.setNowNanos(context.now());
    logic.route(packet, context);
  }
}
