package dev.nfork.runtime.change;

import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.DefaultFor;
import dev.nfork.ExpiredPacketSetHandler;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.NetworkFunction;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** Has a live setting of each kind, and a reload handler that shares state with the packets. */
@NetworkFunction(
    name = "tariff",
    ports = {"lan", "wan"})
@PacketSet(
    ports = "lan",
    fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT},
    idleTimeout = "60s")
abstract class Tariff {
  @PacketSetState
  static class Flow {
    long packets;
  }

  @State
  static class Till {
    long takings;
  }

  record Derived(int price, String token) {}

  @Setting(value = "8", live = true)
  abstract int price();

  @Setting(value = "0.5", live = true)
  abstract double share();

  @Setting(value = "true", live = true)
  abstract boolean open();

  @Setting(value = "a,b", live = true)
  abstract List<String> names();

  @Setting(value = "", live = true, secret = true)
  abstract String token();

  @Setting(value = "1234", live = true, secret = true)
  abstract int pin();

  @Setting("1")
  abstract int floor();

  @AggregateState
  abstract SharedRef<Derived> derived();

  @AggregateState(capacity = 4)
  abstract SharedVector<Till> tills();

  @AggregateState
  abstract SharedMap<Integer, Till> receipts();

  @DefaultFor("receipts.timeout")
  static Duration keptFor(int price) {
    return Duration.ofSeconds(10L * Math.max(1, price));
  }

  @DefaultFor("receipts.capacity")
  static int kept(int price) {
    return 100 + price;
  }

  @InitHandler
  void start(Context context) {
    context.log("init");
  }

  @ReloadHandler
  void reload(Context context) {
    context.log("reload " + price() + " " + token());
    context.count("reloads");
    derived().set(new Derived(price(), token()));
    tills().get(0).takings = tills().get(1).takings + tills().get(2).takings;
    context.newPacket(60).send(1);
    if (price() == 13) {
      throw new IllegalArgumentException("13 is unlucky with " + token());
    } else if (price() == 17) {
      throw new IllegalStateException("broken by " + token());
    }
  }

  @PacketHandler
  void sell(Packet packet, Flow flow, Context context) {
    switch ((int) (flow.packets++ % 4)) {
      case 0 -> tills().get(1).takings += price();
      case 1 -> {
        if (Objects.requireNonNull(derived().get()).price() != price()) {
          context.count("mixed");
        }
      }
      case 2 -> {
        // More records than the short way takes.
        tills().get(2).takings += price() + tills().get(1).takings % 2 + tills().get(3).takings;
      }
      default -> packet.setSrcPort((int) (tills().get(0).takings + price()) & 0xFFFF);
    }
    if (share() == 0 && receipts().put(0) != null) {
      receipts().refresh(0);
    }
    packet.send(1);
  }

  @ExpiredPacketSetHandler
  void leave(Context context) {
    context.count("left");
  }

  @PeriodicHandler("100s")
  void tick(Context context) {
    context.count("ticks");
  }
}
