package dev.nfork.runtime.profile;

import dev.nfork.AggregateState;
import dev.nfork.Context;
import dev.nfork.InitHandler;
import dev.nfork.Merge;
import dev.nfork.NetworkFunction;
import dev.nfork.OnExpiry;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PeriodicHandler;
import dev.nfork.State;
import dev.nfork.state.Allocator;
import dev.nfork.state.Distributed;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.time.Duration;

/**
 * Small NFs, each with one kind of conflict. A comment marks the lines that a profile must name.
 */
final class ConflictingNfs {
  private ConflictingNfs() {}

  @State
  static class Cell {
    long value;
  }

  record Key(long id) {}

  @NetworkFunction(name = "cause-same-element")
  abstract static class SameElement {
    @AggregateState(capacity = 8)
    abstract SharedVector<Cell> state();

    @OrphanPacketHandler
    void packet() {
      Cell cell = state().get(3); // same-element
      cell.value++; // same-element
    }
  }

  @NetworkFunction(name = "cause-same-key")
  abstract static class SameKey {
    @AggregateState
    abstract SharedMap<Key, Cell> state();

    @OrphanPacketHandler
    void packet() {
      state().put(new Key(7)).value++; // same-key
    }
  }

  @NetworkFunction(name = "cause-same-key-refresh")
  abstract static class SameKeyRefresh {
    @AggregateState(timeout = "60s")
    abstract SharedMap<Key, Cell> state();

    @InitHandler
    void init() {
      state().put(new Key(7));
    }

    @OrphanPacketHandler
    void packet() {
      state().refresh(new Key(7)); // same-key-refresh
    }
  }

  @NetworkFunction(name = "cause-same-bucket")
  abstract static class SameBucket {
    @AggregateState(capacity = 64)
    abstract SharedMap<Key, Cell> state();

    /** Each core's last key. */
    @AggregateState
    abstract Distributed<Cell> mine();

    @Merge("mine")
    static void unused(Cell total, Cell part) {}

    @OrphanPacketHandler
    void packet(Context context) {
      Cell last = mine().update();
      state().remove(new Key(last.value)); // same-bucket
      last.value = context.random();
      state().put(new Key(last.value)); // same-bucket
    }
  }

  @NetworkFunction(name = "cause-scan")
  abstract static class Scan {
    @AggregateState
    abstract SharedMap<Key, Cell> state();

    @OrphanPacketHandler
    void packet(Packet packet) {
      state().put(new Key(packet.ip().dst().low())).value++; // scan
    }

    @PeriodicHandler("20us")
    void sum(Context context) {
      var cursor = state().scan();
      while (cursor.next()) { // scan
        context.count("entries");
      }
    }
  }

  @NetworkFunction(name = "cause-freed-on-other-core")
  abstract static class FreedOnOtherCore {
    @AggregateState(capacity = 8 * 4096)
    abstract Allocator state();

    @OrphanPacketHandler
    void packet(Context context) {
      state().allocate(); // freed-on-other-core
      state().free(context.random(8) * 4096 + context.random(4)); // freed-on-other-core
    }
  }

  @NetworkFunction(name = "cause-timeout-changed")
  abstract static class TimeoutChanged {
    @AggregateState(capacity = 8 * 4096)
    abstract Allocator state();

    @InitHandler
    void init() {
      for (int i = 0; i < 1000; i++) {
        state().allocate();
      }
    }

    @OrphanPacketHandler
    void packet(Context context) {
      Duration shorter = Duration.ofNanos(1_000_000_000L - 2 * (context.now() % 100_000_000));
      state().refresh(context.random(1000), shorter); // timeout-changed
    }
  }

  @NetworkFunction(name = "cause-same-index")
  abstract static class SameIndex {
    @AggregateState
    abstract Allocator state();

    @PeriodicHandler("1us")
    void toggle() {
      if (state().isAllocated(0)) {
        state().free(0); // same-index
      } else {
        state().allocate(); // same-index
      }
    }

    @OrphanPacketHandler
    void packet() {
      for (int index = 0; index < 40; index++) {
        state().isAllocated(index); // same-index
      }
    }
  }

  @NetworkFunction(name = "cause-expiry")
  abstract static class Expiry {
    @AggregateState(timeout = "500ns")
    abstract SharedMap<Key, Cell> state();

    @PeriodicHandler("4us")
    void add() {
      state().put(new Key(7));
    }

    @OnExpiry("state")
    void gone() {}

    @OrphanPacketHandler
    void packet() {
      state().get(new Key(7)); // expiry
    }
  }

  @NetworkFunction(name = "cause-batching")
  abstract static class Batching {
    @AggregateState(capacity = 200)
    abstract SharedVector<Cell> state();

    @OrphanPacketHandler
    void packet(Context context) {
      state().get(context.random(200)).value++; // batching
    }
  }

  @NetworkFunction(name = "cause-read-past-staleness")
  abstract static class ReadPastStaleness {
    @AggregateState
    abstract Distributed<Cell> state();

    @Merge("state")
    static void add(Cell total, Cell part) {
      total.value += part.value;
    }

    @OrphanPacketHandler
    void packet(Context context) {
      state().update().value++; // read-past-staleness
      context.count("seen", state().read().value); // read-past-staleness
    }
  }

  @NetworkFunction(name = "cause-pool-ran-dry")
  abstract static class PoolRanDry {
    @AggregateState(capacity = 2)
    abstract Allocator state();

    @OrphanPacketHandler
    void packet() {
      state().free(state().allocate()); // pool-ran-dry
    }
  }

  @NetworkFunction(name = "cause-refreshes-met")
  abstract static class RefreshesMet {
    @AggregateState(timeout = "60s")
    abstract Allocator state();

    @InitHandler
    void init() {
      state().allocate();
    }

    @OrphanPacketHandler
    void packet() {
      state().refresh(0); // refreshes-met
    }
  }

  @NetworkFunction(name = "cause-value-replaced")
  abstract static class ValueReplaced {
    @AggregateState
    abstract SharedRef<Key> state();

    @OrphanPacketHandler
    void packet(Context context) {
      state().set(new Key(context.random())); // value-replaced
    }
  }

  @NetworkFunction(name = "cause-none")
  abstract static class None {
    @AggregateState
    abstract SharedVector<Cell> state();

    @OrphanPacketHandler
    void packet(Packet packet) {
      packet.send((int) state().get(0).value);
    }
  }
}
