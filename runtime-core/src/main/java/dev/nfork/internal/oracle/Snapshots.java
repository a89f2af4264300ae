package dev.nfork.internal.oracle;

import dev.nfork.internal.program.Core;
import dev.nfork.internal.tx.History;
import dev.nfork.internal.tx.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * Checks opacity, which a replay cannot: it runs only the attempts that took effect. A version of a
 * record lasts, in the serial order, from the commit that made it to the one that replaced it. All
 * the versions that an undone attempt was given must have lasted through one moment.
 */
final class Snapshots {
  private final Map<Integer, Log> logs = new ConcurrentSkipListMap<>();

  private final Map<Long, Long> othersMadeAt = new HashMap<>();
  private final Map<Version, Long> othersReplacedAt = new HashMap<>();

  private record Version(long address, long word) {}

  /** One core's part, which only that core writes. */
  private static final class Log implements History {
    final Transaction transaction;
    final Map<Long, Long> madeAt = new HashMap<>();
    final Map<Version, Long> replacedAt = new HashMap<>();
    final List<List<Version>> undone = new ArrayList<>();
    private final List<Version> reads = new ArrayList<>();

    Log(Transaction transaction) {
      this.transaction = transaction;
    }

    @Override
    public void read(long address, long version) {
      reads.add(new Version(address, version));
    }

    @Override
    public void wrote(long address, long oldVersion, long newVersion, long ticket) {
      madeAt.put(newVersion, ticket);
      replacedAt.put(new Version(address, oldVersion), ticket);
    }

    @Override
    public void ended(boolean committed) {
      if (!committed && reads.size() > 1) {
        undone.add(List.copyOf(reads));
      }
      reads.clear();
    }

    String describe(Version version) {
      return Contents.at(version.address, transaction).describeIn(transaction);
    }
  }

  /** For a commit that is no worker's. One thread makes all these calls. */
  void noteWrite(long address, long oldVersion, long newVersion, long ticket) {
    othersMadeAt.put(newVersion, ticket);
    othersReplacedAt.put(new Version(address, oldVersion), ticket);
  }

  void watch(Core core) {
    Log log = new Log(core.transaction());
    core.transaction().witness.recordIn(log);
    logs.put(core.index(), log);
  }

  /** Describes an attempt that saw a state that never was. The run must have ended. */
  Optional<String> firstInconsistent() {
    Map<Long, Long> madeAt = new HashMap<>(othersMadeAt);
    Map<Version, Long> replacedAt = new HashMap<>(othersReplacedAt);
    for (Log log : logs.values()) {
      madeAt.putAll(log.madeAt);
      replacedAt.putAll(log.replacedAt);
    }
    for (Map.Entry<Integer, Log> core : logs.entrySet()) {
      Log log = core.getValue();
      for (List<Version> reads : log.undone) {
        // The simulator's own rewrites are in no log, and so limit nothing.
        Version newest = reads.getFirst();
        for (Version read : reads) {
          if (madeAt.getOrDefault(read.word, 0L) > madeAt.getOrDefault(newest.word, 0L)) {
            newest = read;
          }
        }
        for (Version read : reads) {
          if (replacedAt.getOrDefault(read, Long.MAX_VALUE)
              <= madeAt.getOrDefault(newest.word, 0L)) {
            return Optional.of(
                "on core %d, an attempt that was then undone read\n  before a commit: %s\n  after it:        %s"
                    .formatted(core.getKey(), log.describe(read), log.describe(newest)));
          }
        }
      }
    }
    return Optional.empty();
  }
}
