package dev.nfork.testing;

import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PooledQueues;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.program.Place;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** The ports of an {@link NfTester}: one core, frames from a queue, and a clock that it moves. */
final class TestPorts extends PooledQueues implements Ports {
  /** 2030-01-01, so that code which mistakes time 0 for "just now" fails here too. */
  static final long START_NANOS = 1_893_456_000_000_000_000L;

  private final List<String> names;
  private final List<Place> stages;
  private final Deque<Arrival> arrivals = new ArrayDeque<>();

  final List<Outcome> outcomes = new ArrayList<>();
  final List<Outcome> newPackets = new ArrayList<>();
  private final long startNanos;
  long nowNanos;

  TestPorts(List<String> names, List<Place> stages, long startNanos) {
    super(new Pool(Frame.MAX_BYTES));
    this.names = names;
    this.stages = stages;
    this.startNanos = startNanos;
    nowNanos = startNanos;
  }

  void add(int port, TestPacket packet) {
    if (packet.length() > Frame.MAX_BYTES) {
      throw new IllegalArgumentException("a frame has at most " + Frame.MAX_BYTES + " bytes");
    }
    arrivals.add(new Arrival(packet.bytes(), port));
  }

  @Override
  public int receive(Frame[] frames) {
    int count = 0;
    for (; count < BURST && !arrivals.isEmpty(); count++) {
      Arrival arrival = arrivals.remove();
      Frame frame = frames[count];
      allocate(frame, null);
      arrival.copyTo(frame);
      frame.timeNanos = nowNanos;
    }
    return count;
  }

  @Override
  protected void sent(Frame frame) {
    if (frame.port >= 0) {
      outcomes.add(outcomeOf(frame));
    } else if (frame.outPorts > 0) {
      newPackets.add(outcomeOf(frame));
    }
  }

  private Outcome outcomeOf(Frame frame) {
    List<String> ports =
        IntStream.range(0, names.size())
            .filter(port -> (frame.outPorts >>> port & 1) != 0)
            .mapToObj(names::get)
            .toList();
    return new Outcome(
        TestPacket.of(frame.copyOfBytes()),
        ports,
        ports.isEmpty()
            ? stages.get(Trail.stageOf(frame.trail)).prefix() + frame.whyDropped()
            : null);
  }

  @Override
  public long clockNanos() {
    return nowNanos;
  }

  @Override
  public boolean isFinished() {
    return arrivals.isEmpty();
  }

  @Override
  public Queues open(int core) {
    return this;
  }

  @Override
  public boolean isReplay() {
    return true;
  }

  @Override
  public boolean hasGaps() {
    return false;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  @Override
  public void stop() {
    arrivals.clear();
  }

  @Override
  public void close() {
    pool.close();
  }
}
