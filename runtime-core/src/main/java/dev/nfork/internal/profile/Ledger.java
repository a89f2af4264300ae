package dev.nfork.internal.profile;

import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.sim.Costs;
import dev.nfork.internal.tx.Blamer;
import dev.nfork.internal.tx.RecordSet;
import dev.nfork.internal.worker.Observer;
import dev.nfork.internal.worker.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Where the time of one NF on one core goes in the steady part of a run: how long it works, and how
 * much of that other cores cause. Once it has seen each kind of meeting it seldom allocates.
 */
final class Ledger implements Observer, Blamer.Listener {
  private static final int TASK = -1;

  /** A prime, so that no pattern in the traffic hides a set. */
  private static final int PACKETS_PER_SET_SAMPLE = Observed.SIMULATED ? 3 : 251;

  /** In the order in which they were first seen, so that a simulated profile repeats. */
  final List<Meetings> meetings = new ArrayList<>();

  HotKeys sets = new HotKeys();
  long setSamples;
  long packetSamples;
  String setState = "";
  long busyNanos;
  long transactions;
  long leftOutAborts;

  private final int core;
  private final SteadyPart steady;
  private final LongSupplier clock;
  private final Long2ObjectHashMap<Meetings> byKind = new Long2ObjectHashMap<>();

  /** Both are by the id of the records. */
  private long[] writes = {};

  private long[] firstReads = {};

  private boolean hasBegun;
  private boolean counts;
  private boolean inTask;
  private PacketBuffer[] burst = {};

  /** 0 between bursts. */
  private int burstSize;

  private int position = TASK;
  private int furthest;
  private long startNanos;
  private int untilSetSample;

  /** What the attempts since {@link #abortNanos} are charged to, until a position has settled. */
  private @Nullable Meetings retrying;

  private long abortNanos;
  private int retriedUntil;

  /** Takes a clock in nanoseconds. */
  Ledger(int core, SteadyPart steady, LongSupplier clock) {
    this.core = core;
    this.steady = steady;
    this.clock = clock;
  }

  long writesTo(RecordSet<?> records) {
    return records.id < writes.length ? writes[records.id] : 0;
  }

  long firstReadsOf(RecordSet<?> records) {
    return records.id < firstReads.length ? firstReads[records.id] : 0;
  }

  /**
   * The warm-up is counted too, and then forgotten. Code that first ran in the steady part would
   * send the JIT back to work there.
   */
  private void followRunSlowly() {
    if (!hasBegun && steady.hasBegunOn().test(core)) {
      forgetWarmUp();
      hasBegun = true;
    }
    counts = !steady.hasEnded().getAsBoolean();
  }

  /** Call it again after the run, for a core that has had nothing else. */
  void forgetWarmUp() {
    if (hasBegun) {
      return;
    }
    leftOutAborts += meetings.stream().mapToLong(met -> met.aborts).sum();
    meetings.clear();
    byKind.clear();
    sets = new HotKeys();
    setSamples = 0;
    packetSamples = 0;
    busyNanos = 0;
    transactions = 0;
    Arrays.fill(writes, 0);
    Arrays.fill(firstReads, 0);
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    followRunSlowly();
    burst = packets;
    burstSize = count;
    inTask = false;
    furthest = 0;
    startNanos = clock.getAsLong();
    // A real core has received the burst by now, and sends it once it is no longer timed.
    busyNanos += counts && !Observed.SIMULATED ? (long) count * Costs.PACKET : 0;
  }

  @Override
  public void attempting(int at, PacketBuffer packet, Visit<?> visit) {
    position = at;
    noteAttempt();
    furthest = Math.max(furthest, at);
    if (--untilSetSample < 0 && counts && retrying == null) {
      sampleSetSlowly(visit);
    }
  }

  /** A real clock is too slow for this, so there the retries stand in for the first attempt. */
  private void noteAttempt() {
    if (Observed.SIMULATED && retrying == null) {
      abortNanos = clock.getAsLong();
    }
  }

  private void sampleSetSlowly(Visit<?> visit) {
    untilSetSample = PACKETS_PER_SET_SAMPLE - 1;
    packetSamples++;
    if (!visit.isOrphan()) {
      setState = setSamples++ == 0 ? visit.state().getClass().getSimpleName() : setState;
      sets.add(visit.keyHash(), /* isAbort= */ false, visit::describeKey);
    }
  }

  @Override
  public void attemptingTask() {
    position = TASK;
    noteAttempt();
    if (burstSize == 0 && !inTask) {
      inTask = true;
      followRunSlowly();
      startNanos = clock.getAsLong();
    }
  }

  @Override
  public void settled(int first, int end) {
    transactions += counts ? 1 : 0;
    if (retrying != null && end > retriedUntil) {
      chargeRetries();
    }
    if (end == burstSize) {
      burstSize = 0;
      endWork();
    }
  }

  @Override
  public void settled(Task task, int number, byte[] state) {
    transactions += counts ? 1 : 0;
    if (retrying != null && retriedUntil == TASK) {
      chargeRetries();
    }
    if (inTask) {
      inTask = false;
      endWork();
    }
  }

  private void endWork() {
    busyNanos += counts ? clock.getAsLong() - startNanos : 0;
  }

  @Override
  public void aborted(Blamer.Blame blame) {
    if (!counts) {
      leftOutAborts++;
      return;
    }
    // A batch is run again packet by packet, so its abort is paid for up to its last one.
    retriedUntil = position != TASK ? furthest : retrying != null ? retriedUntil : TASK;
    if (retrying != null || !Observed.SIMULATED) {
      chargeRetries();
      abortNanos = clock.getAsLong();
    }
    Meetings met = countSlowly(blame, /* isAbort= */ true);
    met.aborts++;
    retrying = met;
  }

  private void chargeRetries() {
    if (retrying != null) {
      retrying.retryNanos += clock.getAsLong() - abortNanos;
      retrying = null;
    }
  }

  @Override
  public void moved(Blamer.Blame blame) {
    if (counts && retrying == null) {
      countSlowly(blame, /* isAbort= */ false).moves += Blamer.MOVES_PER_BLAME;
    }
  }

  @Override
  public void firstRead(RecordSet<?> records) {
    firstReads = withOneMore(firstReads, records);
  }

  @Override
  public void writes(RecordSet<?> records) {
    writes = withOneMore(writes, records);
  }

  private long[] withOneMore(long[] byId, RecordSet<?> records) {
    long[] enough = records.id < byId.length ? byId : Arrays.copyOf(byId, records.id + 1);
    enough[records.id] += counts ? 1 : 0;
    return enough;
  }

  private Meetings countSlowly(Blamer.Blame blame, boolean isAbort) {
    boolean owns = blame.records.diagnosis().ownerOf().applyAsInt(blame.index) == core;
    long kind = Meetings.kindOf(blame, owns);
    Meetings met = byKind.get(kind);
    if (met == null) {
      met = new Meetings(blame, owns);
      byKind.put(kind, met);
      meetings.add(met);
    }
    met.countKey(blame.index, isAbort);
    if (position != TASK && position < burstSize && !burst[position].isRunt()) {
      met.origin.sample(burst[position], blame.records, blame.index);
    }
    return met;
  }
}
