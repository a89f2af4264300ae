package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.layout.View;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.tables.Changes;
import dev.nfork.internal.tables.Errands;
import dev.nfork.internal.tables.RecordTable;
import dev.nfork.internal.tables.Row;
import dev.nfork.internal.tables.Table;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.state.Distributed;
import java.util.List;

/**
 * A {@link Distributed}: one record per core. A stale total is merged from committed parts alone
 * and kept by the core that merged it, so no aborted attempt leaves a trace in it.
 *
 * <p>Parts are merged apart from the total that the handler has, which so is never half merged.
 */
public abstract class DistributedHandle<V> extends QuickReads<V> implements Distributed<V> {
  private final Core core;
  private final int cores;
  private final int ownPart;
  private long maxStalenessNanos;
  private final View<V> total;
  private final View<V> merging;
  private final View<V> part;
  private final int valueBytes;
  private final long partAddress;
  private final long totalAddress;
  private long mergeAgainNanos = Long.MIN_VALUE;

  public static StructureDeclaration declare(String name, String maxStaleness) {
    return new StructureDeclaration(
        name,
        "Distributed",
        List.of(
            new Parameter<>(
                    name + Parameters.MAX_STALENESS,
                    SettingType.DURATION,
                    maxStaleness,
                    "How old the value that read() gives may be.")
                .asLive()));
  }

  protected DistributedHandle(Core core, String name, Layout<V> layout) {
    SharedState shared = core.shared();
    StateType<V> type = core.stateType(layout);
    RecordArray array =
        shared.part(
            name,
            RecordArray.class,
            () -> RecordArray.ofValues(shared.memory(), shared.cores(), type));
    super(new RecordSet<>(core.transaction(), array, type, new Causes(name, core).ofDistributed()));
    this.core = core;
    cores = shared.cores();
    ownPart = core.index();
    core.follow(
        settings -> {
          maxStalenessNanos = settings.getNanos(name + Parameters.MAX_STALENESS);
          mergeAgainNanos = Long.MIN_VALUE;
        });
    core.addTable(new Total(name, type));
    valueBytes = type.bytes();
    total = type.newView();
    merging = type.newView();
    part = type.newView();
    partAddress = shared.memory().allocate(type.bytes());
    totalAddress = shared.memory().allocate(type.bytes());
  }

  /** Calls the user's {@link dev.nfork.Merge} method. */
  protected abstract void merge(V total, V part);

  @Override
  public final V update() {
    if (!Observed.ON || !transaction.witness.wantsBlame()) {
      return value(ownPart);
    }
    try {
      Held<V> mine = records.open(ownPart);
      mine.noteWriter();
      return mine.value();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final V read() {
    try {
      if (maxStalenessNanos == 0 || core.readsExactly()) {
        mergeExactly();
      } else {
        keepFresh();
      }
      total.load(totalAddress);
      return total.value();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  private void mergeExactly() {
    merging.reset();
    for (int i = 0; i < cores; i++) {
      merge(merging.value(), value(i));
    }
    merging.store(totalAddress);
  }

  private void keepFresh() {
    transaction.throwIfDoomed();
    if (transaction.nowNanos() >= mergeAgainNanos
        || (Observed.ON && core.staleReads().isReplay())) {
      mergeCommitted();
    }
    if (Observed.ON) {
      core.staleReads().given(records, maxStalenessNanos);
    }
  }

  private void mergeCommitted() {
    // If this is cut short the next read starts again, even at the earlier time of a batch's retry.
    mergeAgainNanos = Long.MIN_VALUE;
    merging.reset();
    for (int i = 0; i < cores; i++) {
      records.copyCommitted(i, partAddress);
      if (Observed.ON) {
        core.staleReads().copied(records, i, partAddress, valueBytes);
      }
      part.load(partAddress);
      merge(merging.value(), part.value());
    }
    merging.store(totalAddress);
    mergeAgainNanos = transaction.nowNanos() + maxStalenessNanos;
  }

  /** One row, which holds the merged value. It is restored as the first core's part. */
  private final class Total implements Table.Merged {
    private final String name;
    private final StateType<V> type;

    private final RecordTable parts;

    Total(String name, StateType<V> type) {
      this.name = name;
      this.type = type;
      parts = new RecordTable(shape(), records, _ -> true);
    }

    @Override
    public TableShape shape() {
      return TableShape.indexed(name, TableShape.Kind.DISTRIBUTED, 1, type.bytes(), type.columns());
    }

    @Override
    public long used() {
      return 1;
    }

    @Override
    public void copyRows(Errands errands, Sink sink) {
      long row = sink.next();
      long value = row + shape().valueOffset();
      Row.setTimes(row, Row.NEVER, 0);
      Row.setIndex(row, 0);
      errands.transact(
          () -> {
            var _ = read();
            Memory.copy(totalAddress, value, valueBytes);
          });
      sink.add(0);
    }

    @Override
    public Cursor cursor(Errands errands) {
      return parts.cursor(errands);
    }

    @Override
    public void reportTo(Changes changes) {
      parts.reportTo(changes);
    }

    @Override
    public void merge(Errands errands, long partRows, long row) {
      TableShape shape = parts.shape();
      Row.setTimes(row, Row.NEVER, 0);
      Row.setIndex(row, 0);
      errands.transact(
          () -> {
            merging.reset();
            for (int i = 0; i < cores; i++) {
              part.load(partRows + (long) i * shape.rowBytes() + shape.valueOffset());
              DistributedHandle.this.merge(merging.value(), part.value());
            }
            merging.store(row + shape.valueOffset());
          });
    }

    @Override
    public Loader replaceWith(TableShape saved) {
      for (int i = 0; i < cores; i++) {
        type.initialise(records.array.addressOfWord(i, 0));
      }
      return row -> {
        Memory.copy(row + shape().valueOffset(), records.array.addressOfWord(0, 0), valueBytes);
        return Loader.Outcome.ADDED;
      };
    }
  }
}
