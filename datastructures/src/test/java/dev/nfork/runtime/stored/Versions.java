package dev.nfork.runtime.stored;

import dev.nfork.AddressHolder;
import dev.nfork.AggregateState;
import dev.nfork.Bytes;
import dev.nfork.Field;
import dev.nfork.IpAddress;
import dev.nfork.LongArray;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.PeriodicHandler;
import dev.nfork.ReloadHandler;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.state.Allocator;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Versions of one NF. A jar cannot have two of a name, so each has its own, all of one length, and
 * a test renames the state.
 */
@SuppressWarnings("SameNameButDifferent") // They are versions of one NF.
final class Versions {
  private Versions() {}

  @NetworkFunction(name = "version-1", ports = "lan")
  @PacketSet(fields = {Field.SRC_IP, Field.SRC_MAC})
  abstract static class First {
    enum Colour {
      RED,
      GREEN,
      BLUE
    }

    @PacketSetState
    static class Flow {
      int packets;
    }

    record Key(short zone, IpAddress host) {}

    @State
    static class Entry {
      byte small = 5;
      long gone;
      double ratio;
      Colour colour;
      final AddressHolder peer = new AddressHolder();
      final Bytes name = new Bytes(8);
      final LongArray marks = new LongArray(2);
    }

    record Note(String text, int gone) {}

    @AggregateState(capacity = 8, timeout = "100s")
    abstract SharedMap<Key, Entry> entries();

    @AggregateState(capacity = 8)
    abstract SharedVector<Entry> cells();

    @AggregateState(capacity = 8)
    abstract Allocator unused();

    @AggregateState(capacity = 8)
    abstract Ledger.Tallies tallies();

    @AggregateState
    abstract SharedRef<Note> note();

    @PacketHandler
    void fill(Packet packet, Flow flow) {
      flow.packets++;
      Entry entry =
          Objects.requireNonNull(
              entries().put(new Key((short) -packet.srcPort(), packet.ip().src())));
      entry.small = -3;
      entry.gone = 9;
      entry.ratio = 0.5;
      entry.colour = Colour.BLUE;
      entry.peer.set(packet.ip().dst());
      entry.name.setLength(0);
      entry.name.append(packet.payload(), 0, packet.payload().length());
      entry.marks.set(1, 77);
      cells().get(3).small = 6;
      note().set(new Note("kept", 1));
      packet.send(0);
    }
  }

  /** Fields come and go, constants move, holders grow, and the set has a declaration before it. */
  @NetworkFunction(
      name = "version-2",
      ports = {"lan", "wan"})
  @PacketSet(ports = "wan", fields = Field.DST_PORT)
  @PacketSet(
      ports = "lan",
      fields = {Field.SRC_MAC, Field.SRC_IP})
  abstract static class Second {
    enum Colour {
      BLUE,
      BLACK
    }

    @PacketSetState
    static class Flow {
      long added = 4;
      int packets;
    }

    record Key(IpAddress host, int added, short zone) {}

    @State
    static class Entry {
      long added = 4;
      Colour colour;
      double ratio;
      byte small = 5;
      final LongArray marks = new LongArray(20);
      final Bytes name = new Bytes("nameBytes");
      final AddressHolder peer = new AddressHolder();
    }

    record Note(long added, String text, List<String> more) {}

    @Setting("40")
    abstract int nameBytes();

    @AggregateState(capacity = 8, timeout = "100s")
    abstract SharedMap<Key, Entry> entries();

    @AggregateState(capacity = 8)
    abstract SharedVector<Entry> cells();

    @AggregateState(capacity = 8)
    abstract Ledger.Tallies tallies();

    @AggregateState
    abstract SharedRef<Note> note();

    @PacketHandler
    void fill(Packet packet, Flow flow) {
      note().set(new Note(flow.added, "other", List.of()));
      packet.send(0);
    }
  }

  @NetworkFunction(name = "version-3", ports = "lan")
  abstract static class Retyped {
    @State
    static class Entry {
      int small;
    }

    @AggregateState
    abstract SharedVector<Entry> cells();

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.send(0);
    }
  }

  @NetworkFunction(name = "version-4", ports = "lan")
  @PacketSet(fields = Field.SRC_IP)
  abstract static class OtherSets {
    @PacketHandler
    void pass(Packet packet) {
      packet.send(0);
    }
  }

  @NetworkFunction(name = "version-5", ports = "lan")
  abstract static class Unsavable {
    @AggregateState
    abstract SharedRef<Set<String>> rebuilt();

    @AggregateState
    abstract SharedRef<Map<String, String>> learnt();

    @ReloadHandler
    void reload() {
      rebuilt().set(Set.of());
    }

    @PeriodicHandler("1s")
    void learn() {
      replace(learnt());
    }

    private static void replace(SharedRef<Map<String, String>> ref) {
      ref.set(Map.of());
    }

    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.send(0);
    }
  }
}
