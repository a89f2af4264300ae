package sample;

import dev.nfork.*;
import dev.nfork.state.*;

/** Drops new flows while too many have had one packet. The rest is not shown. */
@NetworkFunction(name = "anti-ddos", ports = {"wan", "lan"})
@PacketSet(ports = "wan", protocols = Protocol.TCP, idleTimeout = "6s",
    fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT})
public abstract class AntiDdos {
  static final int WAN = 0, LAN = 1;

  @PacketSetState static class Flow { boolean onePacket; }
  @State static class Counts { long flows; long onePacketFlows; }

  /** Share of one-packet flows above which new flows are dropped. */
  @Setting("0.8") abstract double threshold();

  @AggregateState(maxStaleness = "0ms") abstract Distributed<Counts> counts();

  @Merge("counts")
  static void add(Counts total, Counts part) {
    total.flows += part.flows;
    total.onePacketFlows += part.onePacketFlows;
  }

  @InitPacketSetHandler
  void firstPacket(Packet packet, Flow flow, Context context) {
    if (!context.register()) {
      packet.drop("table-full");
      return;
    }
    flow.onePacket = true;
    Counts mine = counts().update();
    mine.flows++;
    mine.onePacketFlows++;
    Counts all = counts().read();
    if (all.onePacketFlows > threshold() * all.flows) packet.drop("attack");
    else packet.send(LAN);
  }
}
