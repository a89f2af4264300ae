package dev.nfork.internal.capture;

import dev.nfork.internal.text.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The frames of all inputs as one sequence, whose time never steps back. */
final class MergedInputs implements AutoCloseable {
  /** Leaves room to add any timeout to a time. */
  private static final long MAX_TIME_NANOS = 1L << 62;

  private record Source(CaptureReader reader, SourceSplit split) {}

  private final List<CaptureReader> readers = new ArrayList<>();

  /** The inputs that are at a frame, in the plan's order. */
  private final List<Source> sources = new ArrayList<>();

  private int earliest;
  private long timeNanos;

  /** Whether the earliest input's frame has been taken, and its next has yet to be read. */
  private boolean isTaken;

  private @Nullable UsageException damage;

  /** Opens every input and reads its first frame. */
  MergedInputs(CapturePlan plan) {
    if (plan.inputs().stream().filter(in -> CaptureInput.isStandardInput(in.file())).count() > 1) {
      throw new UsageException("Standard input can be read only once. Give - to one input only.");
    }
    try {
      for (CapturePlan.Input input : plan.inputs()) {
        CaptureReader reader = CaptureReader.open(input.file(), plan.warnings());
        readers.add(reader);
        if (reader.next()) {
          sources.add(new Source(reader, new SourceSplit(input)));
        }
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    chooseEarliest();
  }

  /** Another thread may ask. */
  double progress() {
    return readers.stream().anyMatch(reader -> reader.progress() < 0)
        ? -1
        : readers.stream().mapToDouble(CaptureReader::progress).average().orElse(-1);
  }

  /** Whether {@link #hasFrame} is likely to wait for a pipe. */
  boolean mayWait() {
    return isTaken && sources.get(earliest).reader().mayWait();
  }

  /** Moves to the next frame, once the last has been taken. */
  boolean hasFrame() {
    if (isTaken) {
      isTaken = false;
      readOn();
    }
    return !sources.isEmpty();
  }

  /** The time of the next frame, or else of the last, or else 0. */
  long timeNanos() {
    return timeNanos;
  }

  /** The length of the next frame. */
  int length() {
    return sources.get(earliest).reader().length();
  }

  /** Moves the next frame into a slot that has a buffer for it. */
  void takeInto(Slot slot) {
    Source source = sources.get(earliest);
    CaptureReader reader = source.reader();
    reader.copyTo(slot.address);
    slot.length = reader.length();
    slot.missingBytes = reader.wireLength() - slot.length;
    slot.stampNanos = reader.timeNanos();
    slot.timeNanos = timeNanos;
    slot.port = source.split().portOf(slot.address, slot.length);
    isTaken = true;
  }

  private void readOn() {
    try {
      if (!sources.get(earliest).reader().next()) {
        sources.remove(earliest);
      }
    } catch (UsageException e) {
      damage = e;
      sources.clear();
    }
    chooseEarliest();
  }

  private void chooseEarliest() {
    if (sources.isEmpty()) {
      return;
    }
    earliest = 0;
    long stampNanos = sources.getFirst().reader().timeNanos();
    for (int i = 1; i < sources.size(); i++) {
      long candidate = sources.get(i).reader().timeNanos();
      if (candidate < stampNanos) {
        stampNanos = candidate;
        earliest = i;
      }
    }
    timeNanos = Math.clamp(stampNanos, timeNanos, MAX_TIME_NANOS);
  }

  /** Throws the error that ended the sequence, which waits so that earlier frames are handled. */
  void checkUndamaged() {
    if (damage != null) {
      throw damage;
    }
  }

  Map<String, Long> refused() {
    Map<String, Long> refused = new TreeMap<>();
    for (CaptureReader reader : readers) {
      reader.refused().forEach((reason, count) -> refused.merge(reason, count, Long::sum));
    }
    return refused;
  }

  @Override
  public void close() {
    readers.forEach(CaptureReader::close);
  }
}
