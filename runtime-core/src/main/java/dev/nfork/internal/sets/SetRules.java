package dev.nfork.internal.sets;

import dev.nfork.Ip;
import dev.nfork.Protocol;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.rss.SetDeclaration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An NF's packet-set declarations, with a table of which applies to what. Immutable. */
public final class SetRules {
  /** The bits of a packet's kind that choose its rule; they are below {@link #CASES}. */
  private static final int KIND_BITS = PacketBuffer.IPV4 | PacketBuffer.IPV6 | PacketBuffer.PORTS;

  /** Protocols by the bits of a kind that stand for them, as a later fragment has no such bit. */
  private static final byte[] TRANSPORT_BITS = new byte[256];

  /** Stands for a SYN, in a bit that the kinds of IP leave free. */
  private static final int OPENS = PacketBuffer.ARP;

  private static final int CASES = 128;

  static {
    TRANSPORT_BITS[Ip.TCP] = PacketBuffer.TCP_HEADER;
    TRANSPORT_BITS[Ip.UDP] = PacketBuffer.UDP_HEADER;
    TRANSPORT_BITS[Ip.ICMP] = PacketBuffer.ICMP_HEADER;
    TRANSPORT_BITS[Ip.ICMPV6] = PacketBuffer.ICMP_HEADER | PacketBuffer.UDP_HEADER;
  }

  private final List<SetRule> rules = new ArrayList<>();
  private final @Nullable SetRule[] byCase;
  private final boolean tellsOpeningApart;
  private final long portsOfFirst;
  private final int wideWords;

  /** Takes the names of the run's ports. */
  public SetRules(List<SetDeclaration> declarations, List<String> ports) {
    if (declarations.size() > SetKey.MAX_RULES) {
      throw new IllegalArgumentException("more than " + SetKey.MAX_RULES + " packet sets");
    }
    declarations.forEach(declaration -> rules.add(new SetRule(declaration, rules)));
    wideWords = rules.stream().mapToInt(SetRule::wideWords).max().orElse(0);
    tellsOpeningApart =
        declarations.stream().anyMatch(set -> set.protocols().contains(Protocol.TCP_SYN));
    portsOfFirst =
        IntStream.range(0, ports.size())
            .filter(port -> !rules.isEmpty() && declarations.getFirst().appliesOn(ports.get(port)))
            .mapToLong(port -> 1L << port)
            .sum();
    byCase = new SetRule[ports.size() * CASES];
    for (int port = 0; port < ports.size(); port++) {
      for (int kind = KIND_BITS; kind >= 0; kind = kind == 0 ? -1 : (kind - 1) & KIND_BITS) {
        for (int protocol : new int[] {0, Ip.TCP, Ip.UDP, Ip.ICMP, Ip.ICMPV6}) {
          byCase[caseOf(port, kind, protocol)] =
              firstMatch(ports.get(port), kind, protocol, /* opens= */ false);
          byCase[caseOf(port, kind, protocol) | OPENS] =
              firstMatch(ports.get(port), kind, protocol, /* opens= */ true);
        }
      }
    }
  }

  private @Nullable SetRule firstMatch(String port, int kind, int protocol, boolean opens) {
    for (SetRule rule : rules) {
      if (rule.declaration.appliesOn(port) && rule.matches(kind, protocol, opens)) {
        return rule;
      }
    }
    return null;
  }

  private static int caseOf(int port, int kind, int protocol) {
    return port * CASES + ((kind & KIND_BITS) | TRANSPORT_BITS[protocol]);
  }

  @Nullable SetRule of(PacketBuffer packet) {
    boolean opens = tellsOpeningApart && packet.opensTcp();
    return byCase[caseOf(packet.port, packet.kind(), packet.protocol()) | (opens ? OPENS : 0)];
  }

  /** A bit for each port on which the first rule applies. */
  long portsOfFirst() {
    return portsOfFirst;
  }

  List<SetRule> all() {
    return List.copyOf(rules);
  }

  SetRule get(int index) {
    return rules.get(index);
  }

  public boolean isEmpty() {
    return rules.isEmpty();
  }

  /** The words that a stored key needs beyond the first two. */
  int wideWords() {
    return wideWords;
  }
}
