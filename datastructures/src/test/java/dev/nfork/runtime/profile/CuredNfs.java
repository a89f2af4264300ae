package dev.nfork.runtime.profile;

import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.Field;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.Merge;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.Traffic;
import dev.nfork.runtime.profile.BottleneckNfs.Service;
import dev.nfork.runtime.profile.BottleneckNfs.Usage;
import dev.nfork.state.Distributed;
import dev.nfork.state.SharedMap;

/** Some of the {@link BottleneckNfs}, with the lines that their first recipes show. */
final class CuredNfs {
  private CuredNfs() {}

  @NetworkFunction(name = "cured-statistics")
  abstract static class Statistics {
    @OrphanPacketHandler
    void packet(Packet packet, Context context) {
      context.count("packets");
      context.count("bytes", packet.length());
      packet.send(1);
    }
  }

  @NetworkFunction(name = "cured-quota")
  abstract static class Quota {
    @AggregateState(maxStaleness = "100us")
    abstract Distributed<Usage> quota();

    @Merge("quota")
    static void merge(Usage total, Usage part) {
      total.bytes += part.bytes;
    }

    @OrphanPacketHandler
    void packet(Packet packet) {
      quota().update().bytes += packet.length();
      if (quota().read().bytes > 1L << 40) {
        packet.drop("quota");
      } else {
        packet.send(1);
      }
    }
  }

  @NetworkFunction(name = "cured-heavy-hitters")
  @PacketSet(fields = {Field.SRC_MAC})
  @Traffic(pattern = Traffic.Pattern.STATIONS)
  abstract static class HeavyHitters {
    @PacketSetState
    static class Sender {
      long packets;
    }

    @InitPacketSetHandler
    void first(Packet packet, Sender sender, Context context) {
      context.register();
      frame(packet, sender);
    }

    @PacketHandler
    void frame(Packet packet, Sender sender) {
      packet.send(++sender.packets > 1_000_000 ? 0 : 1);
    }
  }

  @NetworkFunction(name = "cured-accounts")
  @PacketSet(fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT})
  abstract static class Accounts {
    @PacketSetState
    static class Flow {
      long unsharedPackets;
      long bytesToAdd;
    }

    @AggregateState
    abstract SharedMap<Service, Usage> accounts();

    @InitPacketSetHandler
    void first(Packet packet, Context context) {
      context.register();
      packet.send(1);
    }

    @PacketHandler
    void later(Packet packet, Flow flow) {
      Usage account = accounts().put(new Service(packet.srcPort() % 100));
      flow.bytesToAdd += packet.length();
      if (++flow.unsharedPackets == 64) {
        flow.unsharedPackets = 0;
        account.bytes += flow.bytesToAdd;
        flow.bytesToAdd = 0;
      }
      packet.send(1);
    }
  }
}
