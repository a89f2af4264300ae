package dev.nfork.internal.bench;

import dev.nfork.AggregateState;
import dev.nfork.InitHandler;
import dev.nfork.Merge;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.Setting;
import dev.nfork.State;
import dev.nfork.state.Allocator;
import dev.nfork.state.Distributed;
import dev.nfork.state.SharedMap;
import dev.nfork.state.SharedRef;
import dev.nfork.state.SharedVector;
import java.util.Objects;

/** Does one thing with one structure for each packet. */
@NetworkFunction(
    name = "operations",
    ports = {"lan", "wan"})
public abstract class Operations {
  /** A power of two. */
  private static final int KEYS = 4096;

  /** What each packet does. */
  public enum Operation {
    NOTHING,
    MAP_GET,
    MAP_GET_AFTER_CHURN,
    MAP_MISS,
    MAP_WRITE,
    MAP_REMOVE_AND_PUT,
    VECTOR_READ,
    VECTOR_WRITE,
    ALLOCATE_AND_FREE,
    DISTRIBUTED_UPDATE,
    REF_GET
  }

  record Key(int number) {}

  /** A number. */
  @State
  public static class Cell {
    public long value;
  }

  @Setting("nothing")
  abstract Operation operation();

  @AggregateState(capacity = KEYS)
  abstract SharedMap<Key, Cell> map();

  /** Its cells are the stress tests' too. */
  @AggregateState(capacity = KEYS)
  public abstract SharedVector<Cell> vector();

  @AggregateState(capacity = KEYS)
  abstract Allocator allocator();

  @AggregateState
  abstract Distributed<Cell> sum();

  @AggregateState
  abstract SharedRef<String> ref();

  @Merge("sum")
  static void add(Cell total, Cell part) {
    total.value += part.value;
  }

  /** Churn replaces the keys of the full map ten times over, and ends with the same ones. */
  @InitHandler
  void fill() {
    ref().set("value");
    for (int key = operation() == Operation.MAP_GET_AFTER_CHURN ? -10 * KEYS : 0;
        key < KEYS;
        key++) {
      map().remove(new Key(key - KEYS));
      Objects.requireNonNull(map().put(new Key(key)));
    }
  }

  @OrphanPacketHandler
  void packet(Packet packet) {
    int key = (packet.ipv4().srcBits() * 31 + packet.ipv4().dstBits()) & (KEYS - 1);
    packet.send(operate(key) ? 0 : 1);
  }

  private boolean operate(int key) {
    return switch (operation()) {
      case NOTHING -> key >= 0;
      case MAP_GET, MAP_GET_AFTER_CHURN -> map().get(new Key(key)) != null;
      case MAP_MISS -> map().get(new Key(key + KEYS)) != null;
      case MAP_WRITE -> Objects.requireNonNull(map().get(new Key(key))).value++ > 0;
      case MAP_REMOVE_AND_PUT -> map().remove(new Key(key)) && map().put(new Key(key)) != null;
      case VECTOR_READ -> vector().get(key).value > 0;
      case VECTOR_WRITE -> vector().get(key).value++ > 0;
      case ALLOCATE_AND_FREE -> allocator().free(allocator().allocate());
      case DISTRIBUTED_UPDATE -> sum().update().value++ > 0;
      case REF_GET -> ref().get() != null;
    };
  }
}
