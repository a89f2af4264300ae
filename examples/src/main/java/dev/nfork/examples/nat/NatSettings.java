package dev.nfork.examples.nat;

import dev.nfork.IpAddress;
import dev.nfork.Prefix;
import dev.nfork.Setting;
import dev.nfork.Traffic;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What an operator can set. */
abstract class NatSettings {
  /** RFC 4787, section 5. */
  enum Filtering {
    ENDPOINT_INDEPENDENT,
    ADDRESS_DEPENDENT,
    ADDRESS_AND_PORT_DEPENDENT
  }

  /** The addresses, or whole prefixes, that inside hosts appear as; wan's own if it has one. */
  @Setting(value = "203.0.113.1", addressOf = "wan")
  abstract List<Prefix> publicAddresses();

  /** The lowest public port to give out. */
  @Setting("1024")
  abstract int firstPort();

  /** The highest public port to give out. */
  @Setting("65535")
  abstract int lastPort();

  /** Mappings that always exist, each as in: tcp 203.0.113.1:80=10.0.0.5:8080 */
  @Setting(value = "", live = true)
  abstract List<String> staticMappings();

  /** The most public ports that one inside host may hold; 0 for no limit. */
  @Setting(value = "0", live = true)
  abstract int portsPerHost();

  /** Who may send to a mapping: anyone, or only an address or an endpoint that it has sent to. */
  @Setting("endpoint-independent")
  abstract Filtering filtering();

  /** The longest IP packet to send to wan, where that is less than the port's MTU; 0 if not. */
  @Setting("0")
  abstract int mtu();

  /** Whether to lower the MSS that inside hosts offer, so that replies fit wan's MTU. */
  @Setting("true")
  abstract boolean clampMss();

  /** Whether to write a line to the log when a mapping is made, and when it ends. */
  @Setting("false")
  abstract boolean logMappings();

  /** How long a UDP mapping lives after its last packet from lan. */
  @Setting(value = "300s", live = true)
  abstract Duration udpTimeout();

  /** How long an established TCP connection may be idle. */
  @Setting(value = "7440s", live = true)
  abstract Duration tcpTimeout();

  /** How long a TCP connection that is opening or has closed may be idle. */
  @Setting(value = "240s", live = true)
  abstract Duration tcpTransitoryTimeout();

  /** How long the mapping of an ICMP query's id lives. */
  @Setting(value = "60s", live = true)
  abstract Duration icmpTimeout();

  @Traffic.Setting("publicAddresses")
  static String addressesFor(int flows) {
    return IntStream.range(0, Math.ceilDiv(flows, 60_000))
        .mapToObj(i -> IpAddress.ipv4(0xC612_0001 + i).toString())
        .collect(Collectors.joining(","));
  }
}
