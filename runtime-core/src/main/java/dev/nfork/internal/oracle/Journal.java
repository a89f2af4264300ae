package dev.nfork.internal.oracle;

import dev.nfork.internal.fingerprint.Watch;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.worker.Task;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/** Notes one core's inputs too, and the order in which its transactions took effect. */
final class Journal extends Recorder {
  final List<Event> events = new ArrayList<>();

  private final int core;

  // By position in the burst.
  private final Arrival[] arrivals = new Arrival[Queues.BURST];
  private final int[] rooms = new int[Queues.BURST];
  private final long[] times = new long[Queues.BURST];
  private final List<List<Event.Merge>> mergesGiven =
      new ArrayList<>(Collections.nCopies(Queues.BURST, List.of()));

  private final Map<RecordSet<?>, Event.Merge> latest = new HashMap<>();

  /** Those given to the running attempt. */
  private List<Event.Merge> merges = new ArrayList<>();

  Journal(Core core, AtomicLong tickets, Watch watch) {
    super(core, watch);
    this.core = core.index();
    transaction.witness.orderWith(tickets);
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    for (int i = 0; i < count; i++) {
      arrivals[i] = Arrival.of(packets[i]);
      rooms[i] = packets[i].capacity();
    }
  }

  @Override
  public void attempting(int position, PacketBuffer packet, Visit<?> visit) {
    times[position] = transaction.nowNanos();
    attemptingTask();
  }

  @Override
  public void attempted(int position, PacketBuffer packet, Visit<?> visit) {
    mergesGiven.set(position, List.copyOf(merges));
  }

  @Override
  public void attemptingTask() {
    merges = new ArrayList<>();
  }

  @Override
  public void settled(int first, int end) {
    for (int i = first; i < end; i++) {
      events.add(
          new Event.Handled(
              transaction.witness.ticket(),
              core,
              transaction.settings.number(),
              times[i],
              arrivals[i],
              rooms[i],
              mergesGiven.get(i)));
    }
  }

  @Override
  public void settled(Task task, int number, byte[] state) {
    super.settled(task, number, state);
    if (task == Task.INIT) {
      outputs.clear();
      events.add(
          new Event.Initialised(transaction.witness.ticket(), core, new InitialState(worker())));
      return;
    }
    events.add(
        new Event.Performed(
            transaction.witness.ticket(),
            core,
            transaction.settings.number(),
            transaction.nowNanos(),
            task,
            number,
            List.copyOf(merges)));
  }

  @Override
  public void copied(RecordSet<?> parts, int part, long address, int bytes) {
    if (part == 0) {
      latest.put(parts, new Event.Merge(transaction.nowNanos(), new ArrayList<>()));
    }
    byte[] copy = copy(address, bytes);
    Objects.requireNonNull(latest.get(parts)).parts().add(copy);
    events.add(
        new Event.Copied(
            transaction.witness.ticket(),
            core,
            transaction.settings.number(),
            transaction.recordSets().indexOf(parts),
            part,
            ByteBuffer.wrap(copy)));
  }

  @Override
  public void given(RecordSet<?> parts, long maxStalenessNanos) {
    merges.add(Objects.requireNonNull(latest.get(parts)));
  }
}
