package dev.nfork.internal.tx;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Observed;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the other core's write behind each thing that slows one profiled core: an abort, or a
 * <em>move</em>. A move is the reading of a record that this core has read before, and that another
 * has written since. Its cache line then comes from that core, though nothing aborts.
 */
public final class Blamer {
  /** Looking into another core's table moves a line too, so on real cores it is a sample. */
  public static final int MOVES_PER_BLAME = Observed.SIMULATED ? 1 : 16;

  /** Called on the blamer's core. */
  public interface Listener {
    void aborted(Blame blame);

    /** Comes in the middle of a structure's operation, and stands for {@link #MOVES_PER_BLAME}. */
    void moved(Blame blame);

    /** The core has read, for the first time, a record that another wrote. */
    void firstRead(RecordSet<?> records);

    /** The attempt is about to write a record. */
    void writes(RecordSet<?> records);
  }

  /** One meeting of two cores. The object is reused. */
  @SuppressWarnings("NullAway.Init") // Each use sets all of it.
  public static final class Blame {
    public RecordSet<?> records;
    public int index;

    /** That of this core's operation. */
    public int site;

    public Write winner;
    public boolean sameOperand;
    public boolean onlyBatching;
  }

  /**
   * A record that has dropped out of a table of this size has dropped out of the core's cache as
   * well.
   */
  private static final int SLOT_BITS = 16;

  private static final int VERSION_BITS = 20;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** What is kept for one array. */
  private static final class Part {
    final Assignments assignments;

    /** Stands in for a write that has dropped out of its core's table. */
    @Nullable Write lastWinner;

    boolean lastHadSameOperand;

    Part(RecordSet<?> records) {
      assignments = new Assignments(records);
    }
  }

  private final int core;
  private final LatestWrites[] tables;
  private final Listener listener;
  private final Blame blame = new Blame();

  /** For each record read lately, some bits of its place and of the version that it had. */
  private final int[] seen = new int[1 << SLOT_BITS];

  private @Nullable Part[] parts = {};

  /** Takes a table for each core. */
  public Blamer(int core, List<LatestWrites> tables, Listener listener) {
    this.core = core;
    this.tables = tables.toArray(LatestWrites[]::new);
    this.listener = listener;
  }

  void read(RecordSet<?> records, long address, long version, int site, long operand) {
    long offset = (address - records.array.base()) / (Memory.LINE_BYTES / 2);
    long place = (offset + ((long) records.id << Integer.SIZE)) * MIXER;
    int slot = (int) (place >>> (Long.SIZE - SLOT_BITS));
    int stamp = (int) ((version * MIXER) >>> (Long.SIZE - VERSION_BITS));
    int now = ((int) (place >>> Integer.SIZE) | 1) << VERSION_BITS | stamp;
    int before = seen[slot];
    if (before == now) {
      return;
    }
    seen[slot] = now;
    int writer = VersionWord.coreOf(version);
    if (writer == core || version == VersionWord.initial(0)) {
      return;
    }
    if (before == 0) {
      listener.firstRead(records);
    } else if ((before ^ now) >>> VERSION_BITS == 0 && stamp % MOVES_PER_BLAME == 0) {
      begin(records, records.indexOf(address), site, /* onlyBatching= */ false);
      long tag = LatestWrites.tagOf(records, blame.index, /* pinned= */ false);
      if (!(writer < tables.length && blames(writer, tag, LatestWrites.ANY_VERSION, operand))) {
        guess();
      }
      listener.moved(blame);
    }
  }

  /** Tells other cores who has locked or pinned a record. */
  <V> void announce(RecordSet<V> records, Held<V> record, boolean pinned, Here here) {
    Touch touch = record.touch;
    boolean byRead = touch.writeSite == Touch.NO_SITE;
    int site = byRead ? touch.readSite : touch.writeSite;
    Assignments assignments = partOf(records).assignments;
    tables[core].put(
        LatestWrites.tagOf(records, record.index, pinned),
        record.version(),
        byRead ? touch.readOperand : touch.writeOperand,
        pinned ? assignments.plain(site) : assignments.of(records, record, site, here));
    if (!pinned) {
      listener.writes(records);
    }
  }

  void aborted(RecordSet<?> records, Held<?> record) {
    long word = Memory.getLongVolatile(record.address());
    boolean rewritten = (word & ~VersionWord.PINNED & ~VersionWord.LOCKED) != record.version();
    boolean pinned = !rewritten && record.written && (word & VersionWord.LOCKED) == 0;
    // A lock or a pin does not name its holder, so then any core that has been here will do.
    int first = rewritten ? VersionWord.coreOf(word) : core + 1;
    long tag = LatestWrites.tagOf(records, record.index, pinned);
    long otherTag = LatestWrites.tagOf(records, record.index, !pinned);
    long operand = record.touch.readOperand;
    begin(records, record.index, record.touch.readSite, record.touch.outlived);
    boolean found =
        blamesAny(first, tag, record.version(), operand)
            // The commit that replaced our version may have been followed by others.
            || (rewritten && blamesAny(first, tag, LatestWrites.ANY_VERSION, operand))
            || blamesAny(first, otherTag, LatestWrites.ANY_VERSION, operand);
    if (!found) {
      guess();
    }
    listener.aborted(blame);
  }

  private void begin(RecordSet<?> records, int index, int site, boolean onlyBatching) {
    blame.records = records;
    blame.index = index;
    blame.site = site;
    blame.onlyBatching = onlyBatching;
  }

  private boolean blamesAny(int first, long tag, long version, long operand) {
    for (int step = 0; step < tables.length; step++) {
      int other = (first + step) % tables.length;
      if (other != core && blames(other, tag, version, operand)) {
        return true;
      }
    }
    return false;
  }

  private boolean blames(int other, long tag, long version, long operand) {
    Write write = tables[other].find(tag, version);
    if (write == null) {
      return false;
    }
    Part part = partOf(blame.records);
    part.lastWinner = write;
    part.lastHadSameOperand = tables[other].operandOf(tag) == operand;
    blame.winner = write;
    blame.sameOperand = part.lastHadSameOperand;
    return true;
  }

  private void guess() {
    Part part = partOf(blame.records);
    blame.winner = part.lastWinner != null ? part.lastWinner : part.assignments.plain(blame.site);
    blame.sameOperand = part.lastHadSameOperand;
  }

  private Part partOf(RecordSet<?> records) {
    if (records.id >= parts.length) {
      parts = Arrays.copyOf(parts, records.id + 1);
    }
    Part part = parts[records.id];
    if (part == null) {
      part = new Part(records);
      parts[records.id] = part;
    }
    return part;
  }
}
