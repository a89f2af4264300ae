package dev.nfork.internal.standby;

import dev.nfork.internal.epochs.Recorder;
import dev.nfork.internal.epochs.Snapshot;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.peer.Parcels;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.stored.Header;
import dev.nfork.internal.stored.Inventory;
import dev.nfork.internal.stored.Refs;
import dev.nfork.internal.tables.TableShape;
import dev.nfork.internal.worker.Crew;
import dev.nfork.internal.worker.Leftovers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The active side of one session. It cuts the next epoch only when the last has left, so a slow
 * standby makes epochs longer, and each slot is still sent once. When one outgrows a log, it starts
 * again with a snapshot.
 */
final class Shipper implements AutoCloseable {
  private static final long EPOCH_NANOS = 10_000_000;
  private static final int ROWS_BYTES = 128 << 10;

  /** A step ends after so many of a snapshot's, even if they had no rows. */
  private static final int COPIES_PER_STEP = 256;

  private final Crew crew;
  private final Recorder recorder;
  private final Parcels out;
  private final Freshness freshness;
  private final Notices notices;
  private @Nullable Snapshot snapshot;
  private boolean hasBegun;

  // Whether an epoch has been cut and not yet shipped; whether no snapshot was under way by then;
  // and when.
  private boolean isCut;
  private boolean isCutWhole;
  private long cutNanos;

  /** The cut before the latest snapshot. Reports of epochs until then are of an earlier copy. */
  private long begunNanos;

  private long transitNanos;

  /**
   * A snapshot gets as many bytes as the epochs do, so that heavy traffic cannot keep it from
   * ending.
   */
  private long owedBytes;

  Shipper(Crew crew, Recorder recorder, Parcels out, Freshness freshness, Notices notices) {
    this.crew = crew;
    this.recorder = recorder;
    this.out = out;
    this.freshness = freshness;
    this.notices = notices;
  }

  /** Call it when all that it has added has left. Returns 0 if there was nothing to do. */
  int step(long nowNanos) {
    boolean isDue =
        !hasBegun || (nowNanos - cutNanos >= EPOCH_NANOS && (snapshot == null || owedBytes <= 0));
    if (isCut && recorder.isSettled()) {
      isCut = false;
      ship();
    } else if (!isCut && isDue && recorder.isSettled()) {
      recorder.cut(/* recordsNext= */ true);
      isCut = true;
      isCutWhole = snapshot == null;
      cutNanos = nowNanos;
    } else if (snapshot != null) {
      copyRows(snapshot);
    } else {
      return 0;
    }
    return 1;
  }

  private void ship() {
    if (!hasBegun || recorder.hasOverflowed()) {
      if (hasBegun) {
        notices.trouble("the standby has fallen too far behind, and gets a fresh snapshot");
      }
      beginSnapshot();
      return;
    }
    describeChanges();
    out.begin(Protocol.EPOCH);
    long head = out.bytes().claim(Protocol.EPOCH_HEAD_BYTES);
    Memory.putLong(head + Protocol.STAMP, cutNanos);
    Memory.putLong(head + Protocol.NOW, crew.nowNanos());
    Memory.putLong(head + Protocol.TRANSIT, transitNanos);
    Memory.putLong(head + Protocol.IS_WHOLE, isCutWhole ? 1 : 0);
    recorder.collect(out.bytes());
    owedBytes = out.bytes().size();
    out.endPacked();
  }

  private void beginSnapshot() {
    close();
    hasBegun = true;
    begunNanos = cutNanos;
    owedBytes = 0;
    freshness.beginSnapshot();
    Map<String, String> settings = new HashMap<>();
    crew.sections()
        .forEach(section -> ActiveSettings.add(section, section.shared().settings(), settings));
    out.add(
        Protocol.SNAPSHOT,
        new Protocol.Description(
            new Inventory(crew).header(Refs::saved, Leftovers.NONE), settings));
    snapshot = recorder.snapshot(out.bytes());
  }

  private void describeChanges() {
    List<Header.Ref> refs = recorder.changedRefs();
    Map<String, String> settings = new HashMap<>();
    for (int i = 0; i < crew.sections().size(); i++) {
      Settings changed = recorder.changedSettings(i);
      if (changed != null) {
        ActiveSettings.add(crew.sections().get(i), changed, settings);
      }
    }
    if (!refs.isEmpty() || !settings.isEmpty()) {
      List<TableShape> tables = settings.isEmpty() ? List.of() : new Inventory(crew).shapes();
      out.add(
          Protocol.CHANGE,
          new Protocol.Description(
              new Header(crew.plan().name(), 0, tables, refs, Leftovers.NONE), settings));
    }
  }

  private void copyRows(Snapshot rows) {
    out.begin(Protocol.ROWS);
    boolean hasMore = true;
    for (int i = 0; hasMore && i < COPIES_PER_STEP && out.bytes().size() < ROWS_BYTES; i++) {
      hasMore = rows.copySome();
    }
    out.endPacked();
    owedBytes -= ROWS_BYTES;
    if (!hasMore) {
      close();
    }
  }

  /** Takes the standby's report. */
  void applied(long stamp, long nowNanos) {
    transitNanos = nowNanos - stamp;
    if (stamp - begunNanos > 0 && freshness.reach(stamp)) {
      notices.inSync("the standby is in sync");
    }
  }

  @Override
  public void close() {
    if (snapshot != null) {
      snapshot.close();
      snapshot = null;
    }
  }
}
