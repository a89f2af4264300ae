package dev.nfork.runtime.stored;

import dev.nfork.AggregateState;
import dev.nfork.ByteView;
import dev.nfork.Bytes;
import dev.nfork.Context;
import dev.nfork.ExitHandler;
import dev.nfork.ExpiredPacketSetHandler;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.InitPacketSetHandler;
import dev.nfork.IntArray;
import dev.nfork.IpAddress;
import dev.nfork.Merge;
import dev.nfork.NetworkFunction;
import dev.nfork.OnExpiry;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.spi.Cause;
import dev.nfork.spi.Records;
import dev.nfork.spi.Storage;
import dev.nfork.spi.Structure;
import dev.nfork.state.Allocator;
import dev.nfork.state.Distributed;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.util.List;
import java.util.Objects;

/**
 * Uses packet sets and every structure, so that a part which is lost or counted twice shows. Each
 * packet carries out the number of its set's packets, and the exit handler audits the rest.
 */
@NetworkFunction(
    name = "ledger",
    ports = {"lan", "wan"})
@PacketSet(
    symmetric = true,
    idleTimeout = "40ms",
    capacity = 512,
    fields = {Field.SRC_IP, Field.DST_IP, Field.SRC_PORT, Field.DST_PORT, Field.VLAN})
abstract class Ledger {
  enum Mood {
    CALM,
    BUSY
  }

  @PacketSetState
  static class Flow {
    int packets;
    int seat;
    final Bytes text = new Bytes("textBytes");
  }

  record Host(IpAddress address, boolean isInitiator, Mood mood) {}

  @State
  static class Count {
    long packets;
    final IntArray byLength = new IntArray("lengthCounts");
  }

  record Latest(long ticks, List<IpAddress> hosts, String note) {}

  /** With this and the next, a test can make the state large. */
  @Setting("12")
  abstract int textBytes();

  @Setting("3")
  abstract int lengthCounts();

  @AggregateState(capacity = 256, timeout = "25ms")
  abstract SharedMap<Host, Count> hosts();

  @AggregateState(capacity = 512, groupSize = 128)
  abstract Allocator seats();

  @AggregateState(capacity = 16)
  abstract SharedVector<Count> slots();

  @AggregateState
  abstract Distributed<Count> total();

  @AggregateState
  abstract SharedRef<Latest> latest();

  @AggregateState(capacity = 8)
  abstract Tallies tallies();

  @Structure
  static final class Tallies {
    private final Records words;

    Tallies(Storage storage) {
      words =
          storage.records(
              storage.parameter("capacity"), 2, new Cause("same", "The same record.", List.of()));
    }

    long add(int record, long amount) {
      words.set(record, 1, words.get(record, 1) + amount);
      return words.get(record, 1);
    }
  }

  @Merge("total")
  static void add(Count total, Count part) {
    total.packets += part.packets;
  }

  /** A restored state must replace all this. */
  @InitHandler
  void start() {
    seats().allocate();
    slots().get(15).packets = 1;
    total().update().packets = 1;
    latest().set(new Latest(0, List.of(), "new"));
    Objects.requireNonNull(hosts().put(new Host(IpAddress.ipv4(1), false, Mood.CALM))).packets = 1;
    tallies().add(7, 1);
  }

  @InitPacketSetHandler
  void open(Packet packet, Flow flow, Context context) {
    context.register();
    flow.seat = seats().allocate(packet.srcPort() % 4);
    flow.text.append(packet.payload(), 0, 4);
    pass(packet, flow, context);
  }

  @PacketHandler
  void pass(Packet packet, Flow flow, Context context) {
    Host host =
        new Host(
            packet.ip().src(), context.fromInitiator(), flow.packets > 2 ? Mood.BUSY : Mood.CALM);
    Count count = Objects.requireNonNull(hosts().put(host));
    hosts().refresh(host);
    count.packets++;
    count.byLength.set(packet.length() % 3, count.byLength.get(packet.length() % 3) + 1);
    slots().get(packet.dstPort() % 8).packets++;
    total().update().packets++;
    tallies().add(packet.srcPort() % 4, 1);
    ByteView out = packet.payload();
    out.setInt(0, ++flow.packets << 1 | (context.fromInitiator() ? 1 : 0));
    out.copyFrom(4, flow.text, 0, 4);
    // These depend on the order of the cores' transactions.
    out.setInt(8, flow.seat);
    out.setInt(12, count.byLength.get(0) + (int) count.packets + context.random(1000));
    out.setInt(16, Objects.requireNonNull(latest().get()).hashCode());
    packet.send(1 - packet.inPort());
  }

  @ExpiredPacketSetHandler
  void close(Flow flow, Context context) {
    if (!seats().free(flow.seat)) {
      context.count("seat-lost");
    }
  }

  @OnExpiry("hosts")
  void forget(Count count) {
    slots().get(8).packets += count.packets;
  }

  @PeriodicHandler("7ms")
  void tick() {
    Latest last = Objects.requireNonNull(latest().get());
    latest()
        .set(
            new Latest(
                last.ticks + 1, List.of(IpAddress.ipv4((int) last.ticks)), "\0\ud800\u00e9"));
  }

  @ExitHandler
  void audit(Context context) {
    context.count("by-total", total().read().packets);
    context.count("by-hosts", slots().get(8).packets);
    for (var cursor = hosts().scan(); cursor.next(); ) {
      context.count("by-hosts", cursor.value().packets);
    }
    for (int i = 0; i < 8; i++) {
      context.count("by-slots", slots().get(i).packets + (i == 0 ? slots().get(15).packets : 0));
      context.count("by-tallies", tallies().add(i, 0));
    }
    for (int seat = 0; seat < seats().capacity(); seat++) {
      context.count("seats", seats().isAllocated(seat) ? 1 : 0);
    }
    total().update().packets += 1000;
  }
}
