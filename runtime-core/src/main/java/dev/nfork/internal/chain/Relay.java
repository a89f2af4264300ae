package dev.nfork.internal.chain;

import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.program.Place;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One core's part of a chain. It takes each burst through the stages until no frame is left in a
 * cable, so between its steps a frame can only be in another core's inbox.
 */
public final class Relay implements Lane {
  public final Ends ends = new Ends();

  private final Queues ports;
  private final boolean isReplay;
  private final boolean isAlone;
  private final AtomicInteger inFlight;
  private final Arrivals[] stages;
  private final Stop[] stops;
  private final Frame[] replayed =
      Stream.generate(Frame::new).limit(Queues.BURST).toArray(Frame[]::new);
  private final AtomicLong handled = new AtomicLong();

  /**
   * @param sharesPackets whether stages may exchange their packet objects, which they cannot if one
   *     has buffers of its own
   * @param inFlight the frames that any core has handed over, and whose consequences are not over;
   *     null on one core
   * @param workers makes a stage's worker, given its ports
   */
  public Relay(
      Queues ports,
      boolean isReplay,
      boolean sharesPackets,
      List<Place> places,
      @Nullable AtomicInteger inFlight,
      OffHeap memory,
      BiFunction<Place, Queues, Stop> workers) {
    this.ports = ports;
    this.isReplay = isReplay;
    isAlone = inFlight == null;
    this.inFlight = Objects.requireNonNullElseGet(inFlight, AtomicInteger::new);
    List<Cable> cables =
        places.stream()
            .map(place -> new Cable(ports, isReplay, sharesPackets, place, ends, memory))
            .toList();
    stages =
        places.stream()
            .map(place -> new Arrivals(workers.apply(place, cables.get(place.index())), place))
            .toArray(Arrivals[]::new);
    stops = Stream.of(stages).map(stage -> stage.stop).toArray(Stop[]::new);
    for (int i = 1; i < stages.length; i++) {
      cables.get(i).neighbours[0] = stages[i - 1];
      cables.get(i - 1).neighbours[1] = stages[i];
    }
  }

  @Override
  public int step() {
    long clock = ports.clockNanos();
    for (int i = 0; i < stops.length && !isReplay; i++) {
      stops[i].setClock(clock);
    }
    // Handlers that ran outside a step may have sent packets.
    int work = takeHandedOver() + receive();
    if (!isReplay) {
      for (Stop stop : stops) {
        work += stop.runDue();
      }
      drain();
      return work;
    }
    if (work > 0 || !isSettled()) {
      return work;
    }
    advanceTo(clock);
    return isSettled() && ports.caughtUp(dueNanos()) ? 1 : 0;
  }

  @Override
  public int takeHandedOver() {
    drain();
    int total = 0;
    for (int i = 0; i < stops.length && !isAlone; i++) {
      int count = stops[i].takeHandedOver();
      if (count > 0) {
        drain();
        inFlight.addAndGet(-count);
        total += count;
      }
    }
    return total;
  }

  private int receive() {
    int count = ports.receive(isReplay ? replayed : stages[0].burst);
    ends.received += count;
    if (count == 0) {
      for (Stop stop : stops) {
        stop.idle();
      }
    } else if (isReplay) {
      replay(count);
    } else {
      enter(count);
    }
    return count;
  }

  /** The burst is in the first stage's already, where what comes from lan stays. */
  private void enter(int count) {
    Arrivals first = stages[0];
    Arrivals last = stages[stages.length - 1];
    sawPacket(0);
    for (int i = first.addFromLan(count); i < count; i++) {
      Frame frame = first.burst[i];
      frame.trail = Trail.start(frame.port);
      if (frame.port == 0 || stages.length == 1) {
        first.addInPlace(i);
      } else {
        last.add(frame);
      }
    }
    drain();
  }

  /** One at a time, since the next may be the answer to it. */
  private void replay(int count) {
    for (int i = 0; i < count; i++) {
      Frame frame = replayed[i];
      advanceTo(frame.timeNanos);
      sawPacket(frame.timeNanos);
      advanceTo(frame.timeNanos);
      frame.trail = Trail.start(frame.port);
      stages[frame.port * (stages.length - 1)].add(frame);
      drain();
    }
  }

  private void sawPacket(long timeNanos) {
    for (Stop stop : stops) {
      stop.sawPacket(timeNanos);
    }
  }

  /** All stages' timers fire in the order of their times. */
  private void advanceTo(long timeNanos) {
    long next;
    do {
      next = Math.min(dueNanos(), timeNanos);
      for (Stop stop : stops) {
        stop.advanceTo(next);
      }
      drain();
    } while (next < timeNanos);
  }

  private long dueNanos() {
    long due = Long.MAX_VALUE;
    for (Stop stop : stops) {
      due = Math.min(due, stop.dueNanos());
    }
    return due;
  }

  /** Sweeps to and fro, so that a burst goes all its way in one sweep. */
  private void drain() {
    boolean hasWorked;
    do {
      hasWorked = false;
      for (int i = 1 - stages.length; i < stages.length; i++) {
        hasWorked |= stages[stages.length - 1 - Math.abs(i)].deliver();
      }
    } while (hasWorked);
    handled.setRelease(ends.finished);
  }

  @Override
  public boolean hasFinishedReceiving() {
    return ports.isFinished();
  }

  @Override
  public boolean isInboxEmpty() {
    for (Stop stop : stops) {
      if (!stop.isInboxEmpty()) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean isSettled() {
    return inFlight.get() == 0;
  }

  @Override
  public void expireAll() {
    inTurn(Stop::expireAll);
  }

  @Override
  public void dropFragments() {
    inTurn(Stop::dropFragments);
  }

  @Override
  public void exit() {
    inTurn(Stop::exit);
  }

  private void inTurn(Consumer<Stop> work) {
    for (Stop stop : stops) {
      work.accept(stop);
      drain();
    }
  }

  @Override
  public long handled() {
    return handled.get();
  }
}
