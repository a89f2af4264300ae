package dev.nfork.internal.sets;

import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tables.Changes;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.testing.Outcome;
import java.util.List;
import java.util.Objects;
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

  @Override
  public Cursor cursor(Errands errands) {
    return new Walk(errands);
  }

  /** A worker only copies raw entries. They become rows on the caller's thread. */
  private final class Walk implements Cursor {
    private final Errands errands;
    private final OffHeap memory = new OffHeap();
    private final SetTable copy = new SetTable(step, rules.wideWords(), type.bytes(), memory);
    private final SetWriter writer = newWriter();
    private int core = -1;
    private int next;
    private int end;

    Walk(Errands errands) {
      this.errands = errands;
    }

    @Override
    public boolean copySome(Sink sink) {
      while (next == end && core + 1 < parts.size()) {
        next = 0;
        end = parts.get(++core).sets.table.everUsed();
      }
      int first = next;
      int count = Math.min(step, end - first);
      if (count == 0) {
        return false;
      }
      SetTable table = parts.get(core).sets.table;
      errands.on(core, () -> table.copyTo(copy, first, count));
      for (int entry = 0; entry < count; entry++) {
        if (writer.toRow(copy, copy.address(entry), sink.next())) {
          sink.add(core * table.capacity() + first + entry);
        }
      }
      next += count;
      return true;
    }

    @Override
    public void close() {
      memory.close();
    }
  }

  private SetWriter newWriter() {
    return new SetWriter(rules, keys, type.bytes());
  }

  /** Has one core note its changes. */
  public void reportTo(int core, Changes changes) {
    Objects.requireNonNull(parts.get(core).sets.notes).changes = changes;
  }

  @Override
  public Loader replaceWith(TableShape saved) {
    int[] ruleOfSaved = keys.match(saved.sets());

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
    SetWriter writer = newWriter();
    AtomicLong ended = new AtomicLong();
    forEachLive(
        errands,
        (part, entry) -> {
          if (writer.toRow(part.sets.table, part.sets.table.address(entry), scratch)
              && test.test(scratch)) {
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
            part.sets.retime(index, deadline, timeout);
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
