package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Hintable;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.program.StructureDeclaration;
import dev.nfork.internal.settings.Parameter;
import dev.nfork.internal.text.Quantities;
import dev.nfork.internal.text.SettingType;
import dev.nfork.internal.tx.Attempt;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.QuickReads;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.state.Allocator;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** An {@link Allocator}: one lease per index. */
public class AllocatorHandle extends QuickReads<Object> implements Allocator, Hintable.ByIndex {
  private static final String GROUP_SIZE = ".groupSize";

  private final Partition partition;
  private final Leases<Object> leases;

  /** A group size of 0 stands for one group. */
  public static StructureDeclaration declare(
      String name, int capacity, int groupSize, String timeout, String refreshInterval) {
    return new StructureDeclaration(
        name,
        "Allocator",
        List.of(
            Parameters.capacity(name, capacity, "indexes"),
            new Parameter<>(
                name + GROUP_SIZE,
                SettingType.range(0, 1 << 30),
                Integer.toString(groupSize),
                "How many consecutive indexes form a group; 0 for all of them."),
            Parameters.timeout(name, timeout, "an index"),
            Parameters.refreshInterval(name, refreshInterval)));
  }

  public AllocatorHandle(Core core, String name) {
    SharedState shared = core.shared();
    int capacity = core.settings().getInt(name + Parameters.CAPACITY);
    int groupSize = core.settings().getInt(name + GROUP_SIZE);
    Partition divided =
        new Partition(
            capacity, groupSize == 0 ? capacity : Math.min(groupSize, capacity), shared.cores());
    RecordArray array =
        shared.part(
            name,
            RecordArray.class,
            () -> RecordArray.allocateSmall(shared.memoryFor(name), capacity, Leases.WORDS));
    super(
        new RecordSet<>(
            core.transaction(),
            array,
            core.stateType(Layout.NONE),
            new Causes(name, core).ofIndexes()));
    partition = divided;
    leases = new Leases<>(core, name, partition, records, this::expire);
    core.addTable(new AllocatorTable(core, name, leases));
  }

  /** Calls the user's {@link dev.nfork.OnExpiry} method, if there is one. */
  protected void expired(int index) {}

  @Override
  public final int allocate() {
    try {
      int index = leases.pools().takeAny();
      while (index == NONE) {
        int overdue = leases.findOverdue();
        if (overdue == NONE) {
          return NONE;
        }
        expire(records.open(overdue), true);
        index = leases.pools().takeAny();
      }
      return leases.start(index).index();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final int allocate(int preferredGroup) {
    Objects.checkIndex(preferredGroup, partition.groups());
    try {
      int index = leases.pools().take(preferredGroup);
      return index == NONE ? allocate() : leases.start(index).index();
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final boolean free(int index) {
    Objects.checkIndex(index, partition.capacity());
    try {
      Held<Object> slot = records.open(index);
      if (!isLiveOrExpire(slot)) {
        return false;
      }
      leases.free(slot);
      return true;
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final boolean isAllocated(int index) {
    Objects.checkIndex(index, partition.capacity());
    try {
      return leases.isLive(records.open(index));
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  @Override
  public final boolean refresh(int index) {
    return refreshNanos(index, Leases.SAME_TIMEOUT);
  }

  @Override
  public final boolean refresh(int index, Duration timeout) {
    return refreshNanos(index, Quantities.timeoutNanos(timeout));
  }

  private boolean refreshNanos(int index, long timeoutNanos) {
    long address = records.address(Objects.checkIndex(index, partition.capacity()));
    try {
      long version = versionAt(address);
      return (leases.seemsFresh(address, timeoutNanos) && readQuickly(address, version) != null)
          || refreshSlowly(records.open(index), timeoutNanos);
    } catch (Throwable thrown) {
      transaction.marks |= Attempt.DOOMED;
      transaction.doom(thrown);
      throw thrown;
    }
  }

  private boolean refreshSlowly(Held<Object> slot, long timeoutNanos) {
    if (!isLiveOrExpire(slot)) {
      return false;
    }
    leases.refresh(slot, timeoutNanos);
    return true;
  }

  @Override
  public final int capacity() {
    return partition.capacity();
  }

  @Override
  public final int size() {
    return capacity();
  }

  private boolean isLiveOrExpire(Held<Object> slot) {
    if (leases.isLive(slot)) {
      return true;
    }
    if (leases.isTaken(slot)) {
      expire(slot, true);
    }
    return false;
  }

  private void expire(Held<Object> slot, boolean callUser) {
    leases.free(slot);
    if (callUser) {
      expired(slot.index());
    }
  }
}
