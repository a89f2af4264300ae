package dev.nfork.testing;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The ports of an {@link NfTester}: one core, frames from a queue, and a clock that it moves. */
final class TestPorts implements Ports, Queues {
  /** 2030-01-01, so that code which mistakes time 0 for "just now" fails here too. */
  private static final long START_NANOS = 1_893_456_000_000_000_000L;

  private record Arrival(int port, TestPacket packet) {}

  private final OffHeap memory = new OffHeap();
  private final List<String> names;
  private final Deque<Arrival> arrivals = new ArrayDeque<>();
  private final Deque<Long> freeBuffers = new ArrayDeque<>();

  final List<Outcome> outcomes = new ArrayList<>();
  final List<Outcome> newPackets = new ArrayList<>();
  long nowNanos = START_NANOS;

  TestPorts(List<String> names) {
    this.names = names;
  }

  void add(int port, TestPacket packet) {
    if (packet.length() > Frame.MAX_BYTES) {
      throw new IllegalArgumentException("a frame has at most " + Frame.MAX_BYTES + " bytes");
    }
    arrivals.add(new Arrival(port, packet));
  }

  @Override
  public int receive(Frame[] frames) {
    int count = 0;
    for (; count < BURST && !arrivals.isEmpty(); count++) {
      Arrival arrival = arrivals.remove();
      Frame frame = frames[count];
      allocate(frame, null);
      frame.length = arrival.packet().length();
      frame.port = arrival.port();
      frame.timeNanos = nowNanos;
      Memory.copyFromArray(arrival.packet().bytes(), 0, frame.address, frame.length);
    }
    return count;
  }

  @Override
  public void transmit(Frame[] frames, int from, int to) {
    for (int i = from; i < to; i++) {
      Frame frame = frames[i];
      if (frame.port >= 0) {
        outcomes.add(outcomeOf(frame));
      } else if (frame.outPorts > 0) {
        newPackets.add(outcomeOf(frame));
      }
      freeBuffers.push(frame.handle);
    }
  }

  private Outcome outcomeOf(Frame frame) {
    byte[] bytes = new byte[frame.length];
    Memory.copyToArray(frame.address, bytes, 0, bytes.length);
    List<String> ports =
        IntStream.range(0, names.size())
            .filter(port -> (frame.outPorts >>> port & 1) != 0)
            .mapToObj(names::get)
            .toList();
    return new Outcome(TestPacket.of(bytes), ports, ports.isEmpty() ? frame.whyDropped() : null);
  }

  @Override
  public boolean allocate(Frame frame, @Nullable Frame cause) {
    frame.handle =
        freeBuffers.isEmpty()
            ? memory.reserve(Frame.MIN_HEADROOM + Frame.MAX_BYTES)
            : freeBuffers.pop();
    frame.address = frame.handle + Frame.MIN_HEADROOM;
    return true;
  }

  @Override
  public long bufferStart(Frame frame) {
    return frame.handle;
  }

  @Override
  public long bufferEnd(Frame frame) {
    return frame.handle + Frame.MIN_HEADROOM + Frame.MAX_BYTES;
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
    return START_NANOS;
  }

  @Override
  public void stop() {
    arrivals.clear();
  }

  @Override
  public Map<String, Long> refused() {
    return Map.of();
  }

  @Override
  public void close() {
    memory.close();
  }
}
