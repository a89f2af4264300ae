package dev.nfork.runtime.forward;

import dev.nfork.Context;
import dev.nfork.IpAddress;
import dev.nfork.NetworkFunction;
import dev.nfork.NextHop;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;

/** Has one route for everything, or none. */
@NetworkFunction(
    name = "test-hop",
    ports = {"lan", "wan"})
abstract class Hop {
  /** Empty for no route. */
  @Setting("wan")
  abstract String exit();

  @Setting("false")
  abstract boolean translates();

  @Setting("false")
  abstract boolean fails();

  @OrphanPacketHandler
  void route(Packet packet, Context context) {
    if (translates()) {
      packet.ip().setSrc(IpAddress.parse("203.0.113.1"));
    }
    context.forward(packet, exit().isEmpty() ? null : new NextHop(context.port(exit()), null));
    if (fails()) {
      throw new IllegalStateException("a failure that the test wants");
    }
  }
}
