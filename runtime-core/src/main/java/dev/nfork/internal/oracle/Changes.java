package dev.nfork.internal.oracle;

import dev.nfork.internal.program.HeapValue;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.History;
import dev.nfork.internal.tx.Transaction;
import dev.nfork.internal.worker.Desk;
import dev.nfork.internal.worker.Handle;
import dev.nfork.internal.worker.Section;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Changes a run's settings again and again while it runs, and notes what each reload handler read
 * and wrote. Like the init handler it is not replayed, as it may read files or draw numbers.
 */
final class Changes implements History {
  final List<Event> events = new ArrayList<>();
  private final Map<String, String> others;
  private final AtomicLong tickets;
  private final Snapshots snapshots;
  private final SplittableRandom random;
  private final Map<Long, Contents> read = new LinkedHashMap<>();
  private final List<Contents> written = new ArrayList<>();
  private final Map<Integer, Object> heapValues = new HashMap<>();
  private @Nullable Desk desk;

  /** Each change gives some of {@code others} their values, and the rest those of the launch. */
  Changes(Map<String, String> others, AtomicLong tickets, Snapshots snapshots, long seed) {
    this.others = others;
    this.tickets = tickets;
    this.snapshots = snapshots;
    random = new SplittableRandom(seed);
  }

  boolean hasOthers() {
    return !others.isEmpty();
  }

  void makeOne(Section section) {
    if (desk == null) {
      desk = section.desk();
      transaction().witness.orderWith(tickets);
      transaction().witness.recordIn(this);
    }
    Transaction transaction = transaction();
    Settings launch = section.plan().settings();
    Map<String, String> chosen = new LinkedHashMap<>(others);
    chosen.keySet().removeIf(_ -> random.nextBoolean());
    read.clear();
    written.clear();
    heapValues.clear();
    try {
      section.commit(() -> launch.withTexts(chosen).replacing(launch));
      events.add(
          new Event.Changed(
              transaction.witness.ticket(),
              transaction.settings.number(),
              transaction.settings.current(),
              List.copyOf(read.values()),
              List.copyOf(written),
              Map.copyOf(heapValues)));
    } catch (UsageException _) {
      // A refusal must leave no trace, which the replay shows as well.
    }
  }

  @Override
  public void read(long address, long version) {
    read.computeIfAbsent(address, _ -> Contents.at(address, transaction()));
  }

  @Override
  public void wrote(long address, long oldVersion, long newVersion, long ticket) {
    written.add(Contents.at(address, transaction()));
    snapshots.noteWrite(address, oldVersion, newVersion, ticket);
    String state = transaction().recordSets().get(written.getLast().set()).diagnosis().state();
    List<HeapValue> places = Objects.requireNonNull(desk).core().shared().heapValues();
    for (int i = 0; i < places.size(); i++) {
      if (places.get(i).name().equals(state)) {
        heapValues.put(i, Objects.requireNonNull(places.get(i).committed()));
      }
    }
  }

  /** Adds what the reload handlers counted. */
  void addCountsTo(Map<String, Long> counters) {
    if (desk != null) {
      desk.counters().addTo(counters);
    }
  }

  private Transaction transaction() {
    return Objects.requireNonNull(desk).core().transaction();
  }

  /** Makes the same change in a replay, and says how its state was not what the change saw. */
  static Optional<String> replay(Event.Changed change, List<SerialCore> cores) {
    Handle<?> first = cores.getFirst().worker();
    Transaction transaction = first.core().transaction();
    for (Contents each : change.read()) {
      if (!each.isIn(transaction)) {
        return Optional.of(
            "the reload handler saw "
                + each.describeIn(transaction)
                + " as the serial run does not have it");
      }
    }
    change.written().forEach(each -> each.putIn(transaction));
    change
        .heapValues()
        .forEach((place, value) -> first.core().shared().heapValues().get(place).restore(value));
    transaction.settings.impose(change.settings());
    cores.forEach(core -> core.transaction.settings.catchUp());
    return Optional.empty();
  }
}
