package dev.nfork.internal.sets;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.testing.Outcome;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.function.ObjIntConsumer;

/** All cores' packet sets as one {@link Table}. Each core's own thread touches its own. */
public final class SetRows implements Table {
  public static final String NAME = "packetSet";

  /** An errand takes some microseconds for so much. */
  private static final int BYTES_PER_ERRAND = 64 * 1024;

  private static final int MAX_ENTRIES_PER_ERRAND = 512;

  /** One core's part, and what only its worker can do there. */
  public record Part(PacketSets<?> sets, LongSupplier clock, IntConsumer end) {}

  private final List<Part> parts;
  private final SharedState shared;
  private final Steering steering;
  private final SetRules rules;
  private final StateType<?> type;
  private final KeyColumns keys;
  private final int step;

  public SetRows(List<Part> parts, SharedState shared, Steering steering) {
    this.parts = parts;
    this.shared = shared;
    this.steering = steering;
    rules = parts.getFirst().sets.rules;
    type = parts.getFirst().sets.type;
    keys = new KeyColumns(rules);
    step =
        Math.clamp(
            BYTES_PER_ERRAND / SetTable.bytesPerEntry(rules.wideWords(), type.bytes()),
            1,
            MAX_ENTRIES_PER_ERRAND);
  }

  @Override
  public TableShape shape() {
    return new TableShape(
        NAME,
        TableShape.Kind.PACKET_SET,
        parts.stream().mapToInt(part -> part.sets.capacity()).sum(),
        defaultTimeout(),
        keys.bytes,
        type.bytes(),
        keys.columns,
        type.columns(),
        keys.kinds);
  }

  private long defaultTimeout() {
    return SetTable.asKept(shared.settings().getNanos(Declaration.SET_IDLE_TIMEOUT));
  }

  @Override
  public long used() {
    return parts.stream().mapToLong(part -> part.sets.size()).sum();
  }

  /** A worker only copies raw entries. They become rows on the caller's thread. */
  @Override
  public void copyRows(Errands errands, Sink sink) {
    SetKey key = new SetKey(rules);
    OffHeap memory = new OffHeap();
    try (memory) {
      SetTable copy = new SetTable(step, rules.wideWords(), type.bytes(), memory);
      inSteps(
          (core, first, count) -> {
            errands.on(core, () -> parts.get(core).sets.table.copyTo(copy, first, count));
            for (int entry = 0; entry < count; entry++) {
              if (toRow(copy, entry, key, sink.next())) {
                sink.add();
              }
            }
          });
    }
  }

  private boolean toRow(SetTable table, int index, SetKey key, long row) {
    long entry = table.address(index);
    if (SetTable.deadline(entry) == 0) {
      return false;
    }
    Row.setTimes(row, SetTable.deadline(entry), SetTable.timeout(entry));
    table.readKey(entry, key);
    keys.write(key, row + Row.KEY);
    Memory.copyWords(table.state(entry), row + Row.KEY + keys.bytes, type.bytes());
    return true;
  }

  @Override
  public Loader replaceWith(TableShape saved) {
    int[] ruleOfSaved = keys.match(saved.sets());
    for (int i = 0; i < ruleOfSaved.length; i++) {
      if (ruleOfSaved[i] < 0) {
        throw new IllegalArgumentException(
            "the NF no longer has the @PacketSet with the fields "
                + String.join(", ", saved.sets().get(i).fields()));
      }
    }
    SetKey key = new SetKey(rules);
    parts.forEach(part -> part.sets.clear());
    return new Loader() {
      @Override
      public Outcome add(long row) {
        return ownerOf(row)
            .restore(key, Row.deadline(row), Row.timeout(row), row + Row.KEY + keys.bytes);
      }

      @Override
      public long lineFor(long row) {
        return ownerOf(row).homeAddress(key);
      }

      // It leaves the row's key in key.
      private PacketSets<?> ownerOf(long row) {
        keys.read(row + Row.KEY, ruleOfSaved, key);
        return parts.get(steering.ownerOf(key)).sets;
      }
    };
  }

  @Override
  public long expire(Errands errands, LongPredicate test, long scratch) {
    SetKey key = new SetKey(rules);
    AtomicLong ended = new AtomicLong();
    forEachLive(
        errands,
        (part, entry) -> {
          if (toRow(part.sets.table, entry, key, scratch) && test.test(scratch)) {
            part.end.accept(entry);
            ended.incrementAndGet();
          }
        });
    return ended.get();
  }

  @Override
  public void retime(Errands errands, long oldTimeoutNanos) {
    long timeout = defaultTimeout();
    forEachLive(
        errands,
        (part, index) -> {
          long entry = part.sets.table.address(index);
          if (SetTable.timeout(entry) == oldTimeoutNanos) {
            long deadline =
                Row.retimed(
                    SetTable.deadline(entry), oldTimeoutNanos, timeout, part.clock.getAsLong());
            part.sets.setTimes(index, SetTable.meta(entry), deadline, timeout);
          }
        });
  }

  /** On each set's own core. */
  private void forEachLive(Errands errands, ObjIntConsumer<Part> action) {
    inSteps(
        (core, first, count) ->
            errands.on(
                core,
                () -> {
                  Part part = parts.get(core);
                  for (int entry = first; entry < first + count; entry++) {
                    if (SetTable.deadline(part.sets.table.address(entry))
                        > part.clock.getAsLong()) {
                      action.accept(part, entry);
                    }
                  }
                }));
  }

  private interface Step {
    void take(int core, int first, int count);
  }

  private void inSteps(Step action) {
    for (int core = 0; core < parts.size(); core++) {
      int end = parts.get(core).sets.table.everUsed();
      for (int first = 0; first < end; first += step) {
        action.take(core, first, Math.min(step, end - first));
      }
    }
  }
}
