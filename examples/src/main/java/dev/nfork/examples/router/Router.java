package dev.nfork.examples.router;

import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.NextHop;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Prefix;
import dev.nfork.PrefixTable;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.state.SharedRef;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringTokenizer;

/** Routes IPv4 and IPv6 by the longest prefix, between any number of ports (RFC 1812). */
@NetworkFunction(name = "router")
public abstract class Router {
  /** Each is PREFIX PORT, and then the next router's address unless the prefix is on that link. */
  @Setting(value = "0.0.0.0/0 wan, ::/0 wan", live = true)
  abstract List<String> routes();

  @AggregateState
  abstract SharedRef<PrefixTable<NextHop>> table();

  /** Packets follow the old table until the new one is whole. */
  @ReloadHandler
  void load(Context context) {
    Map<Prefix, NextHop> entries = LinkedHashMap.newLinkedHashMap(routes().size());
    // Routes share their few next hops, which then stay in the cache.
    Map<NextHop, NextHop> hops = new HashMap<>();
    for (String route : routes()) {
      try {
        StringTokenizer words = new StringTokenizer(route);
        Prefix prefix = Prefix.parse(words.nextToken());
        NextHop hop = hops.computeIfAbsent(nextHop(words, context), first -> first);
        NextHop earlier = entries.put(prefix, hop);
        if (earlier != null && !earlier.equals(hop)) {
          throw new IllegalArgumentException("an earlier route has the same prefix");
        }
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("the route '" + route + "': " + e.getMessage(), e);
      }
    }
    PrefixTable<NextHop> built = PrefixTable.of(entries);
    table().set(built);
  }

  private static NextHop nextHop(StringTokenizer words, Context context) {
    if (!words.hasMoreTokens() || words.countTokens() > 2) {
      throw new IllegalArgumentException("write PREFIX PORT [ROUTER], as in 10.0.0.0/8 lan");
    }
    int port = context.port(words.nextToken());
    return new NextHop(port, words.hasMoreTokens() ? IpAddress.parse(words.nextToken()) : null);
  }

  @OrphanPacketHandler
  void route(Packet packet, Context context) {
    PrefixTable<NextHop> table = Objects.requireNonNull(table().get());
    context.forward(packet, packet.isIp() ? table.get(packet.ip().dst()) : null);
  }
}
