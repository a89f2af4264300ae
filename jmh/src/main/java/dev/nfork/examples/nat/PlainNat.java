package dev.nfork.examples.nat;

import dev.nfork.Context;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Prefix;
import dev.nfork.Setting;
import dev.nfork.internal.baseline.PlainAllocator;
import dev.nfork.internal.baseline.PlainMap;
import dev.nfork.internal.baseline.PlainVector;
import dev.nfork.state.Allocator;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedVector;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The handler of {@link Nat} with its default settings, on tables without transactions. */
@NetworkFunction(
    name = "plain-nat",
    ports = {"lan", "wan"},
    followFragments = true)
public abstract class PlainNat {
  private static final Duration TIMEOUT = Duration.ofMinutes(5);

  @Setting("unsynchronised")
  abstract PlainMap.Kind tables();

  @Setting("4096")
  abstract int flows();

  private final Logic logic = new Logic();

  private final class Logic extends Nat {
    final PlainMap<Endpoint, Mapping> mappings =
        new PlainMap<>(
            tables(),
            flows(),
            key -> (long) key.address() << 24 | key.port() << 8 | key.protocol(),
            Mapping::new);
    private final Allocator ports = new PlainAllocator();
    private final SharedVector<Owner> owners =
        new PlainVector<>(Stream.generate(Owner::new).limit(flows()).toList());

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
      return mappings;
    }

    @Override
    Allocator ports() {
      return ports;
    }

    @Override
    SharedVector<Owner> owners() {
      return owners;
    }
  }

  @OrphanPacketHandler
  void translate(Packet packet, Context context) {
    logic.mappings.setNowNanos(context.now());
    logic.translate(packet, context);
  }
}
