package dev.nfork.internal.oracle;

import dev.nfork.internal.fingerprint.Likeness;
import dev.nfork.internal.fingerprint.Watch;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.IdlePorts;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.report.Summary;
import dev.nfork.internal.tx.Diagnosis;
import dev.nfork.internal.tx.RecordArray;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.tx.Transaction;
import dev.nfork.internal.worker.Handle;
import dev.nfork.internal.worker.Line;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.RunPlan;
import dev.nfork.testing.TestPacket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Watches one NF of a run, simulated or on real threads, and then judges it. */
public final class Oracle {
  private final RunPlan plan;
  private final Watch watch;
  private final AtomicLong tickets = new AtomicLong();
  private final Snapshots snapshots = new Snapshots();
  private final Map<Integer, Journal> journals = new ConcurrentHashMap<>();

  private final Changes changes;

  public Oracle(RunPlan plan) {
    this(plan, Map.of());
  }

  /** {@code others} are the values that {@link #changes} give some live settings now and then. */
  public Oracle(RunPlan plan, Map<String, String> others) {
    changes = new Changes(others, tickets, snapshots, plan.randomSeed());
    this.plan = plan;
    watch = new Watch(plan.program());
  }

  Changes changes() {
    return changes;
  }

  /** The plan to run. */
  public RunPlan watchedPlan() {
    return plan.observedBy(this::observe);
  }

  Observer observe(Core core) {
    snapshots.watch(core);
    Journal journal = new Journal(core, tickets, watch);
    journals.put(core.index(), journal);
    return journal;
  }

  /**
   * What the run changed outside its transactions, or else the first way in which it differs from
   * its replay, or else what an undone attempt should not have seen. The run's memory must still be
   * open.
   */
  public Optional<Failure> firstFailure(Summary run, Ports original) {
    return watch
        .compareAll()
        .map(Failure::ofWrite)
        .or(() -> compareWithReplay(run, original))
        .or(() -> snapshots.firstInconsistent().map(Failure::ofSnapshot));
  }

  private Optional<Failure> compareWithReplay(Summary run, Ports original) {
    List<SerialCore> cores = new ArrayList<>();
    RunPlan serial =
        plan.seeded(plan.randomSeed(), plan.hashSeed(), 1)
            .observedBy(
                core -> {
                  cores.add(new SerialCore(core, watch));
                  return cores.getLast();
                });
    try (OffHeap memory = new OffHeap();
        IdlePorts ports = new IdlePorts(original)) {
      Line line = new Line(serial, ports, _ -> true, memory);
      plan.continuity().restore(line.openAll());
      return replay(cores, ports)
          .or(() -> watch.compareAll().map(Failure::ofWrite))
          .or(
              () ->
                  compareState(cores.getFirst().transaction)
                      .or(() -> compareHeapValues(cores.getFirst()))
                      .or(() -> compareCounts(run, line.summary(0)))
                      .map(Failure::ofDifference));
    }
  }

  private Journal journal(int core) {
    return Objects.requireNonNull(journals.get(core));
  }

  private Optional<Failure> replay(List<SerialCore> cores, IdlePorts ports) {
    // The sort is stable, so the packets of one batch, which share a ticket, keep their order.
    List<Event> events =
        Stream.concat(
                changes.events.stream(),
                journals.values().stream().flatMap(journal -> journal.events.stream()))
            .sorted(Comparator.comparingInt(Event::edition).thenComparingLong(Event::ticket))
            .toList();
    for (int i = 0; i < events.size(); i++) {
      Event event = events.get(i);
      SerialCore core = cores.get(event.core());
      apply(event, cores, ports);
      // A later handler may undo a write, so the end is not the only time to look.
      Optional<String> write = watch.compareSome();
      Optional<String> difference =
          write
              .or(() -> Optional.ofNullable(core.breach))
              .or(
                  () ->
                      journal(event.core())
                          .outputs
                          .differenceFrom(core.outputs, core.compared, /* atEnd= */ false));
      if (difference.isPresent()) {
        String detail =
            "at step %d of the serial order, on core %d, %s%s"
                .formatted(
                    i + 1,
                    event.core(),
                    difference.get(),
                    event instanceof Event.Handled handled
                        ? "\n  after:      "
                            + TestPacket.of(handled.arrival().bytes())
                            + ", on "
                            + plan.ports().get(handled.arrival().port())
                        : "");
        return Optional.of(
            write.isPresent() ? Failure.ofWrite(detail) : Failure.ofDifference(detail));
      }
    }
    return IntStream.range(0, cores.size())
        .mapToObj(
            index ->
                journal(index)
                    .outputs
                    .differenceFrom(
                        cores.get(index).outputs, cores.get(index).compared, /* atEnd= */ true)
                    .map(difference -> "on core " + index + ", " + difference))
        .flatMap(Optional::stream)
        .findFirst()
        .map(Failure::ofDifference);
  }

  private static void apply(Event event, List<SerialCore> cores, IdlePorts ports) {
    SerialCore core = cores.get(event.core());
    Handle<?> handle = core.worker();
    core.merges.clear();
    switch (event) {
      case Event.Initialised start -> start.state().restoreIn(handle);
      case Event.Changed change -> core.breach = Changes.replay(change, cores).orElse(null);
      case Event.Handled handled -> {
        core.merges.addAll(handled.merges());
        ports.room = handled.room();
        handle.handle(handled.arrival(), handled.nanos());
      }
      case Event.Performed task when task.task().isOfSet() && !handle.isLive(task.number()) ->
          core.breach = "it expired a packet set that the serial run does not have";
      case Event.Performed task -> {
        core.merges.addAll(task.merges());
        ports.room = Frame.MIN_CAPACITY;
        handle.perform(task.task(), task.number(), task.nanos());
      }
      case Event.Copied copied -> {
        RecordSet<?> parts = core.transaction.recordSets().get(copied.set());
        if (!ByteBuffer.wrap(parts.array.contents(copied.part()), 0, copied.bytes().capacity())
            .equals(copied.bytes())) {
          core.breach =
              "it merged a part of "
                  + parts.diagnosis().state()
                  + " that was not the committed one";
        }
      }
    }
  }

  private Optional<String> compareState(Transaction serial) {
    List<RecordSet<?>> concurrent = journal(0).transaction.recordSets();
    for (int set = 0; set < concurrent.size(); set++) {
      RecordArray mine = concurrent.get(set).array;
      RecordArray theirs = serial.recordSets().get(set).array;
      int index = mine.firstDifference(theirs);
      if (index >= 0) {
        Diagnosis names = concurrent.get(set).diagnosis();
        return Optional.of(
            "the final state of %s differs in %s\n  concurrent: %s\n  serial:     %s"
                .formatted(
                    names.state(),
                    names.keyOf().apply(index),
                    hex(mine.contents(index)),
                    hex(theirs.contents(index))));
      }
    }
    return Optional.empty();
  }

  private Optional<String> compareHeapValues(SerialCore serial) {
    List<HeapValue> mine = journal(0).worker().core().shared().heapValues();
    List<HeapValue> theirs = serial.worker().core().shared().heapValues();
    return IntStream.range(0, mine.size())
        .mapToObj(
            i ->
                Likeness.compare(
                    watch.pathOf(mine.get(i)), mine.get(i).committed(), theirs.get(i).committed()))
        .flatMap(Optional::stream)
        .findFirst()
        .map(
            difference ->
                "the final value of %s differs\n  concurrent: %s\n  serial:     %s"
                    .formatted(difference.path(), difference.first(), difference.second()));
  }

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 2 * Memory.LINE_BYTES));
  }

  private Optional<String> compareCounts(Summary run, Summary serial) {
    Map<String, Long> expected = new TreeMap<>(serial.counters());
    changes.addCountsTo(expected);
    if (!run.counters().equals(expected)) {
      return Optional.of(
          "the counters differ\n  concurrent: %s\n  serial:     %s"
              .formatted(run.counters(), expected));
    }
    if (run.received() != run.forwarded() + run.droppedTotal()) {
      return Optional.of(missingFrom(run));
    }
    return run.maxAttempts() > Transaction.OPTIMISTIC_ATTEMPTS + 1
        ? Optional.of("a handler needed " + run.maxAttempts() + " attempts")
        : Optional.empty();
  }

  static String missingFrom(Summary run) {
    return "%d packets came, but %d were forwarded and %d dropped"
        .formatted(run.received(), run.forwarded(), run.droppedTotal());
  }
}
