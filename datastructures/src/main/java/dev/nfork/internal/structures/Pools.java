package dev.nfork.internal.structures;

import dev.nfork.internal.layout.Layout;
import dev.nfork.internal.layout.StateType;
import dev.nfork.internal.memory.Blocks;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.tx.Held;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import java.util.stream.IntStream;

/**
 * Which indexes of a {@link Partition} are free. An index always returns to its own pool, so cores
 * meet only when one runs dry, or frees another's index.
 *
 * <p>A pool gives out freed indexes first, linked through their own records, and then those never
 * used. Each core also has a summary: its free count, and a doubly linked list of its pools that
 * are not empty. So no operation reads more than two records per core, however many groups there
 * are. With one group, a core's pool is its summary.
 */
final class Pools {
  static final int NONE = -1;

  // The words of a pool.
  private static final int FREE = 0;
  private static final int EVER_USED = 1;
  private static final int FIRST_FREED = 2;
  private static final int PREVIOUS_GROUP = 3;
  private static final int NEXT_GROUP = 4;
  private static final int POOL_WORDS = 5;

  // A summary has FREE too.
  private static final int FIRST_GROUP = 1;
  private static final int SUMMARY_WORDS = 2;

  private final Partition partition;
  private final int core;
  private final int cores;
  private final boolean hasOneGroup;
  private final RecordSet<?> slots;
  private final int linkWord;
  private final RecordSet<Object> pools;
  private final RecordSet<Object> summaries;

  private record Storage(RecordArray pools, RecordArray summaries) {}

  /** {@code linkWord} is a header word of the slots that has no other use while they are free. */
  Pools(Core core, String name, Partition partition, RecordSet<?> slots, int linkWord) {
    this.partition = partition;
    this.core = core.index();
    this.cores = partition.cores();
    hasOneGroup = partition.groups() == 1;
    this.slots = slots;
    this.linkWord = linkWord;
    SharedState shared = core.shared();
    Storage storage =
        shared.part(name + " pools", Storage.class, () -> fill(shared.memoryFor(name), partition));
    StateType<Object> none = core.stateType(Layout.NONE);
    Causes causes = new Causes(name, core);
    pools =
        new RecordSet<>(
            core.transaction(),
            storage.pools,
            none,
            causes.ofPools("pool", index -> index % cores));
    summaries =
        new RecordSet<>(
            core.transaction(),
            storage.summaries,
            none,
            causes.ofPools("pools of core", index -> index));
  }

  /** How many indexes are taken. This and the next two read outside any transaction. */
  long peekTaken() {
    return partition.capacity()
        - IntStream.range(0, cores)
            .mapToLong(each -> (hasOneGroup ? pools : summaries).peekWord(each, FREE))
            .sum();
  }

  int peekEverUsed(int pool) {
    return (int) pools.peekWord(pool, EVER_USED);
  }

  int peekFirstFreed(int pool) {
    return (int) pools.peekWord(pool, FIRST_FREED);
  }

  /** Sets a pool before any worker runs. Once all are set, call {@link #relist()}. */
  void restore(int pool, int everUsed, int taken, int firstFreed) {
    restore(pools.array, pool, partition.sizeOf(pool) - taken, everUsed, firstFreed);
  }

  private static void restore(RecordArray pools, int pool, int free, int everUsed, int firstFreed) {
    pools.initialiseWord(pool, FREE, free);
    pools.initialiseWord(pool, EVER_USED, everUsed);
    pools.initialiseWord(pool, FIRST_FREED, firstFreed);
  }

  void relist() {
    relist(new Storage(pools.array, summaries.array), partition);
  }

  private static Storage fill(Blocks memory, Partition partition) {
    Storage storage =
        new Storage(
            RecordArray.allocate(memory, partition.pools(), POOL_WORDS, 0),
            RecordArray.allocate(memory, partition.cores(), SUMMARY_WORDS, 0));
    for (int pool = 0; pool < partition.pools(); pool++) {
      restore(storage.pools, pool, partition.sizeOf(pool), 0, NONE);
    }
    relist(storage, partition);
    return storage;
  }

  /** Works out each core's summary from its pools. */
  private static void relist(Storage storage, Partition partition) {
    int cores = partition.cores();
    for (int core = 0; core < cores; core++) {
      int first = NONE;
      long free = 0;
      for (int group = partition.groups() - 1; group >= 0; group--) {
        int pool = group * cores + core;
        if (storage.pools.peekWord(pool, FREE) > 0) {
          storage.pools.initialiseWord(pool, PREVIOUS_GROUP, NONE);
          storage.pools.initialiseWord(pool, NEXT_GROUP, first);
          if (first != NONE) {
            storage.pools.initialiseWord(first * cores + core, PREVIOUS_GROUP, group);
          }
          first = group;
          free += storage.pools.peekWord(pool, FREE);
        }
      }
      storage.summaries.initialiseWord(core, FREE, free);
      storage.summaries.initialiseWord(core, FIRST_GROUP, first);
    }
  }

  /** A free index of a group, or {@link #NONE}. */
  int take(int group) {
    int owner = ownOrRichest(pools, group * cores);
    return owner == NONE ? NONE : take(group, owner);
  }

  /** A free index of any group, or {@link #NONE}. */
  int takeAny() {
    if (hasOneGroup) {
      return take(0);
    }
    int owner = ownOrRichest(summaries, 0);
    return owner == NONE ? NONE : take((int) summaries.open(owner).word(FIRST_GROUP), owner);
  }

  private int ownOrRichest(RecordSet<Object> records, int first) {
    if (records.open(first + core).word(FREE) > 0) {
      return core;
    }
    int richest = NONE;
    long most = 0;
    for (int other = 0; other < cores; other++) {
      long free = records.open(first + other).word(FREE);
      if (free > most) {
        most = free;
        richest = other;
      }
    }
    return richest;
  }

  private int take(int group, int owner) {
    Held<Object> pool = pool(group, owner);
    int index = (int) pool.word(FIRST_FREED);
    if (index == NONE) {
      index = partition.poolStart(group, owner) + (int) add(pool, EVER_USED, 1) - 1;
    } else {
      pool.setWord(FIRST_FREED, slots.open(index).word(linkWord));
    }
    long left = add(pool, FREE, -1);
    if (!hasOneGroup) {
      add(summaries.open(owner), FREE, -1);
      if (left == 0) {
        unlist(pool, owner);
      }
    }
    return index;
  }

  void give(int index) {
    int group = partition.groupOf(index);
    int owner = partition.coreOf(index);
    Held<Object> pool = pool(group, owner);
    slots.open(index).setWord(linkWord, pool.word(FIRST_FREED));
    pool.setWord(FIRST_FREED, index);
    long free = add(pool, FREE, 1);
    if (!hasOneGroup) {
      add(summaries.open(owner), FREE, 1);
      if (free == 1) {
        list(pool, group, owner);
      }
    }
  }

  /** How many indexes from the start of a pool have ever been taken. */
  int everUsed(int group, int owner) {
    return (int) pool(group, owner).word(EVER_USED);
  }

  private void list(Held<Object> pool, int group, int owner) {
    Held<Object> summary = summaries.open(owner);
    int next = (int) summary.word(FIRST_GROUP);
    pool.setWord(PREVIOUS_GROUP, NONE);
    pool.setWord(NEXT_GROUP, next);
    if (next != NONE) {
      pool(next, owner).setWord(PREVIOUS_GROUP, group);
    }
    summary.setWord(FIRST_GROUP, group);
  }

  private void unlist(Held<Object> pool, int owner) {
    int previous = (int) pool.word(PREVIOUS_GROUP);
    int next = (int) pool.word(NEXT_GROUP);
    if (previous == NONE) {
      summaries.open(owner).setWord(FIRST_GROUP, next);
    } else {
      pool(previous, owner).setWord(NEXT_GROUP, next);
    }
    if (next != NONE) {
      pool(next, owner).setWord(PREVIOUS_GROUP, previous);
    }
  }

  private Held<Object> pool(int group, int owner) {
    return pools.open(group * cores + owner);
  }

  private static long add(Held<Object> record, int word, long amount) {
    long sum = record.word(word) + amount;
    record.setWord(word, sum);
    return sum;
  }
}
