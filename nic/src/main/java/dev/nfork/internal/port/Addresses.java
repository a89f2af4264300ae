package dev.nfork.internal.port;

import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The IP addresses and gateways of live ports. A port with none is a plain wire. */
public final class Addresses {
  public static final Addresses NONE = new Addresses(List.of(), List.of());

  /** One of a port's addresses, in its subnet. */
  public record Own(int port, IpAddress address, Prefix subnet) {}

  public record Gateway(int port, IpAddress address) {}

  public record Claim(int port, Prefix addresses) {}

  private final Own[] owns;
  private final Gateway[] gateways;

  /** Two per port, IPv4's first. */
  private final Subnets[] subnets = new Subnets[2 * Frame.MAX_PORTS];

  /** Likewise, the first address of each. */
  private final @Nullable IpAddress[] firsts = new IpAddress[2 * Frame.MAX_PORTS];

  /** The init handler adds to it, before any packet. */
  private final List<Claim> claims = new CopyOnWriteArrayList<>();

  /** The reload handler's, which replace those of its last run. */
  private volatile List<Claim> liveClaims = List.of();

  private final List<Supplier<Stream<Claim>>> ofStages = new CopyOnWriteArrayList<>();

  private volatile Runnable onNewClaims = () -> {};

  public Addresses(List<Own> owns, List<Gateway> gateways) {
    this.owns = owns.toArray(Own[]::new);
    this.gateways = gateways.toArray(Gateway[]::new);
    for (Own own : owns.reversed()) {
      firsts[2 * own.port + (own.address.isIpv4() ? 0 : 1)] = own.address;
    }
    Arrays.setAll(
        subnets,
        i ->
            new Subnets(
                owns.stream()
                    .filter(own -> own.port == i / 2 && own.address.isIpv4() == (i % 2 == 0))
                    .map(Own::subnet)
                    .toList()));
  }

  /**
   * The same two ports for one stage of a chain, which has claims of its own.
   *
   * @param flip 1 if it numbers them the other way round, and otherwise 0
   */
  public Addresses forStage(int flip) {
    if (owns.length == 0) {
      return this;
    }
    Addresses stage =
        new Addresses(
            Stream.of(owns).map(own -> new Own(own.port ^ flip, own.address, own.subnet)).toList(),
            Stream.of(gateways).map(each -> new Gateway(each.port ^ flip, each.address)).toList());
    stage.onNewClaims(() -> onNewClaims.run());
    ofStages.add(() -> stage.allClaims().map(each -> new Claim(each.port ^ flip, each.addresses)));
    return stage;
  }

  public List<Own> all() {
    return List.of(owns);
  }

  /** A bit for each port that has an address. */
  public long ports() {
    return Stream.of(owns).mapToLong(own -> 1L << own.port).reduce(0, (a, b) -> a | b);
  }

  /** The port's address in a peer's subnet, or else its first of that IP version, or null. */
  public @Nullable IpAddress towards(int port, IpAddress peer) {
    if (Integer.compareUnsigned(port, Frame.MAX_PORTS) >= 0) {
      return null;
    }
    Subnets ofVersion = subnets(port, peer.isIpv4());
    return ofVersion.isSingle()
        ? firsts[2 * port + (peer.isIpv4() ? 0 : 1)]
        : chooseSlowly(port, peer.high(), peer.low());
  }

  private @Nullable IpAddress chooseSlowly(int port, long high, long low) {
    IpAddress peer = new IpAddress(high, low);
    IpAddress chosen = null;
    for (Own own : owns) {
      if (own.port == port && own.subnet.contains(peer)) {
        return own.address;
      }
      chosen =
          chosen == null && own.port == port && own.address.isIpv4() == peer.isIpv4()
              ? own.address
              : chosen;
    }
    return chosen;
  }

  public boolean isOnLink(int port, IpAddress host) {
    return Integer.compareUnsigned(port, Frame.MAX_PORTS) < 0
        && subnets(port, host.isIpv4()).contain(host);
  }

  public Subnets subnets(int port, boolean ipv4) {
    return subnets[2 * port + (ipv4 ? 0 : 1)];
  }

  public boolean isOwn(int port, IpAddress address) {
    return Stream.of(owns).anyMatch(own -> own.port == port && own.address.equals(address));
  }

  /** Whether the port answers ARP and neighbour discovery for an address. */
  public boolean answersFor(int port, IpAddress address) {
    return isOwn(port, address)
        || allClaims().anyMatch(claim -> claim.port == port && claim.addresses.contains(address));
  }

  public void claim(int port, Prefix addresses) {
    if (owns.length > 0) {
      claims.add(new Claim(port, addresses));
    }
  }

  public void replaceLiveClaims(List<Claim> latest) {
    if (owns.length > 0 && !latest.equals(liveClaims)) {
      liveClaims = List.copyOf(latest);
      onNewClaims.run();
    }
  }

  public void onNewClaims(Runnable listener) {
    onNewClaims = listener;
  }

  private Stream<Claim> allClaims() {
    return Stream.concat(
        Stream.concat(claims.stream(), liveClaims.stream()),
        ofStages.stream().flatMap(Supplier::get));
  }

  public List<Prefix> claimed(int port) {
    return allClaims().filter(claim -> claim.port == port).map(Claim::addresses).toList();
  }

  public @Nullable IpAddress gateway(int port, boolean ipv4) {
    for (Gateway gateway : gateways) {
      if (gateway.port == port && gateway.address.isIpv4() == ipv4) {
        return gateway.address;
      }
    }
    return null;
  }
}
