package dev.nfork.internal.watchdog;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** One call of a handler that has been seen running more than once, and where it was seen. */
final class Stall {
  private static final int MAX_SAMPLES = 64;
  private static final int MAX_FRAMES_SHOWN = 24;
  private static final long NOTICE_EVERY_NANOS = 5_000_000_000L;

  final String thread;

  /** The thread's {@link CoreThread#progress} during this call. */
  final long progress;

  private final Deque<Sample> samples = new ArrayDeque<>();
  private long busyNanos;
  private long sampledNanos;
  private long noticeNanos = NOTICE_EVERY_NANOS;

  Stall(String thread, long progress, long nowNanos) {
    this.thread = thread;
    this.progress = progress;
    sampledNanos = nowNanos;
  }

  /** Time that the call spends waiting for another core is not held against it. */
  void add(Sample sample, long nowNanos) {
    if (sample.isBusy()) {
      busyNanos += nowNanos - sampledNanos;
      samples.addLast(sample);
      if (samples.size() > MAX_SAMPLES) {
        samples.removeFirst();
      }
    }
    sampledNanos = nowNanos;
  }

  Duration busy() {
    return Duration.ofNanos(busyNanos);
  }

  long sampledNanos() {
    return sampledNanos;
  }

  boolean wasSeen() {
    return !samples.isEmpty();
  }

  /**
   * For setting up, which may take any time, as when it loads a large file: a notice, if another is
   * due.
   */
  Optional<String> nextNotice() {
    if (!isSetUp() || busyNanos < noticeNanos) {
      return Optional.empty();
    }
    noticeNanos = busyNanos + NOTICE_EVERY_NANOS;
    return Optional.of(
        "the NF is still starting after %d s, %s".formatted(busy().toSeconds(), place()));
  }

  boolean isSetUp() {
    return samples.getLast().isSetUp();
  }

  /** The loops that hold every recent sample, and the lines that were seen. */
  String place() {
    Set<String> lines = new LinkedHashSet<>();
    for (Sample sample : recent()) {
      StackTraceElement top = sample.own().getFirst();
      lines.add(top.getFileName() + ":" + top.getLineNumber());
    }
    String seen = "at " + String.join(", ", lines);
    Set<String> loops = loops();
    if (loops.isEmpty()) {
      return seen;
    }
    String loop = "in the loop at " + String.join(", inside the loop at ", loops);
    return loops.containsAll(lines) ? loop : loop + ", last seen " + seen;
  }

  /** Two calls in one loop are seldom seen at the same lines of it. */
  boolean sharesPlaceWith(Stall other) {
    return !Collections.disjoint(loops(), other.loops()) || place().equals(other.place());
  }

  /** A call may have done much else before it got stuck. */
  private List<Sample> recent() {
    return samples.stream().skip(samples.size() / 2).toList();
  }

  private Set<String> loops() {
    Map<StackTraceElement, List<String>> loopsByFrame = new HashMap<>();
    Set<String> loops = null;
    for (Sample sample : recent()) {
      Set<String> around = new LinkedHashSet<>();
      sample
          .own()
          .forEach(frame -> around.addAll(loopsByFrame.computeIfAbsent(frame, Loops::around)));
      if (loops != null) {
        around.retainAll(loops);
      }
      loops = around;
    }
    return loops == null ? Set.of() : loops;
  }

  /** The last sample, a frame to a line. Of a deep one, only the user's frames. */
  String stack() {
    Sample last = samples.getLast();
    List<StackTraceElement> frames =
        last.frames().size() <= MAX_FRAMES_SHOWN ? last.frames() : last.own();
    return frames.stream()
        .distinct()
        .map(
            frame ->
                "\n    at %s.%s(%s:%d)"
                    .formatted(
                        frame.getClassName(),
                        frame.getMethodName(),
                        frame.getFileName(),
                        frame.getLineNumber()))
        .collect(Collectors.joining());
  }
}
