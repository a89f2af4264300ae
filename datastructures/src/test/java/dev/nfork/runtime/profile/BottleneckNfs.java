package dev.nfork.runtime.profile;

import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.ExitHandler;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.State;
import dev.nfork.Traffic;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedVector;

/** NFs as a first attempt writes them, each with one thing that keeps it from scaling. */
final class BottleneckNfs {
  private BottleneckNfs() {}

  @State
  static class Usage {
    long packets;
    long bytes;
    long lastSeen;
    int port;
  }

  @PacketSetState
  static class Flow {}

  record Service(int port) {}

  record Station(long mac) {}

  @NetworkFunction(name = "slow-statistics")
  abstract static class Statistics {
    @AggregateState(capacity = 1)
    abstract SharedVector<Usage> totals();

    @OrphanPacketHandler
    void packet(Packet packet) {
      Usage usage = totals().get(0);
      usage.packets++;
      usage.bytes += packet.length();
      usage.port = 1;
      packet.send(usage.port);
    }

    @PeriodicHandler("1s")
    void report(Context context) {
      context.log("packets: " + totals().get(0).packets);
    }

    @ExitHandler
    void last(Context context) {
      context.log("bytes: " + totals().get(0).bytes);
    }
  }

  @NetworkFunction(name = "slow-quota")
  abstract static class Quota {
    @AggregateState(capacity = 1)
    abstract SharedVector<Usage> quota();

    @OrphanPacketHandler
    void packet(Packet packet) {
      quota().get(0).bytes += packet.length();
      if (isUsedUp()) {
        packet.drop("quota");
      } else {
        packet.send(1);
      }
    }

    private boolean isUsedUp() {
      return quota().get(0).bytes > 1L << 40;
    }
  }

  @NetworkFunction(name = "slow-heavy-hitters")
  @Traffic(pattern = Traffic.Pattern.STATIONS)
  abstract static class HeavyHitters {
    @AggregateState
    abstract SharedMap<Station, Usage> senders();

    @OrphanPacketHandler
    void frame(Packet packet) {
      Usage sender = senders().put(new Station(packet.ethernet().src()));
      packet.send(++sender.packets > 1_000_000 ? 0 : 1);
    }
  }

  @NetworkFunction(name = "slow-accounts")
  @PacketSet(fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT})
  abstract static class Accounts {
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
      account.bytes += packet.length();
      packet.send(1);
    }
  }

  @NetworkFunction(name = "slow-last-seen")
  abstract static class LastSeen {
    @AggregateState
    abstract SharedMap<Service, Usage> peers();

    @OrphanPacketHandler
    void packet(Packet packet, Context context) {
      peers().put(new Service(context.random(100))).lastSeen = context.now();
      packet.send(1);
    }
  }

  @NetworkFunction(name = "slow-owner")
  abstract static class Owner {
    @AggregateState
    abstract SharedMap<Service, Usage> owners();

    @OrphanPacketHandler
    void packet(Packet packet, Context context) {
      owners().put(new Service(context.random(100))).port = packet.srcPort();
      packet.send(1);
    }
  }

  @NetworkFunction(name = "slow-sketch")
  abstract static class Sketch {
    @AggregateState(capacity = 32)
    abstract SharedVector<Usage> cells();

    @OrphanPacketHandler
    void packet(Packet packet) {
      int hash = packet.ip().src().hashCode() * 31 + packet.srcPort();
      cells().get(Math.floorMod((hash * 0x9E3779B9) >> 8, cells().size())).packets++;
      packet.send(1);
    }
  }

  @NetworkFunction(name = "slow-refresh")
  abstract static class Refresh {
    @AggregateState(timeout = "60s")
    abstract SharedMap<Service, Usage> routes();

    @InitHandler
    void init() {
      for (int port = 0; port < 500; port++) {
        routes().put(new Service(port));
      }
    }

    @OrphanPacketHandler
    void packet(Packet packet, Context context) {
      routes().refresh(new Service(context.random(500)));
      packet.send(1);
    }
  }

  /** It never looks at its vector's size. */
  @NetworkFunction(name = "slow-by-index")
  abstract static class ByIndex {
    @AggregateState(capacity = 4)
    abstract SharedVector<Usage> classes();

    @OrphanPacketHandler
    void packet(Packet packet) {
      classes().get(packet.srcPort() & 3).packets++;
      packet.send(1);
    }
  }

  @NetworkFunction(name = "slow-twice")
  abstract static class Twice {
    @AggregateState(timeout = "60s")
    abstract SharedMap<Service, Usage> routes();

    @AggregateState(capacity = 1)
    abstract SharedVector<Usage> samples();

    @InitHandler
    void init() {
      for (int port = 0; port < 500; port++) {
        routes().put(new Service(port));
      }
    }

    @OrphanPacketHandler
    void packet(Packet packet, Context context) {
      routes().refresh(new Service(context.random(500)));
      if (context.random(16) == 0) {
        samples().get(0).packets++;
      }
      packet.send(1);
    }
  }

  @NetworkFunction(name = "slow-survey")
  abstract static class Survey {
    @AggregateState
    abstract SharedMap<Station, Usage> hosts();

    @OrphanPacketHandler
    void packet(Packet packet) {
      hosts().put(new Station(packet.ip().src().low() << 16 | packet.srcPort())).packets++;
      packet.send(1);
    }

    @PeriodicHandler("20us")
    void export(Context context) {
      var cursor = hosts().scan();
      while (cursor.next()) {
        context.count("exported");
      }
    }
  }

  @NetworkFunction(name = "slow-per-host")
  @PacketSet(fields = Field.SRC_IP)
  abstract static class PerHost {
    @InitPacketSetHandler
    void first(Packet packet, Context context) {
      context.register();
      packet.send(1);
    }

    @PacketHandler
    void later(Packet packet, Flow flow) {
      packet.send(1);
    }
  }

  /** Its flows meet only as they open. */
  @NetworkFunction(name = "slow-start")
  @PacketSet(fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT})
  abstract static class Start {
    @AggregateState(capacity = 1)
    abstract SharedVector<Usage> opened();

    @InitPacketSetHandler
    void first(Packet packet, Context context) {
      context.register();
      opened().get(0).packets++;
      packet.send(1);
    }

    @PacketHandler
    void later(Packet packet, Flow flow) {
      packet.send(1);
    }
  }
}
