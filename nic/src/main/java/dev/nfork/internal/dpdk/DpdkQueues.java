package dev.nfork.internal.dpdk;

import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Queues;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One core's end of the live ports. */
final class DpdkQueues implements Queues {
  private final Receiver receiver;
  private final Transmitter transmitter;
  private final BufferPool pool;
  private final long scratch;
  private final AtomicBoolean stopping;
  private final long clockOffsetNanos;
  private long nowNanos;

  /**
   * Joins the parts.
   *
   * @param scratch room for a pointer
   * @param clockOffsetNanos what turns {@link System#nanoTime} into the time since 1970
   */
  DpdkQueues(
      Receiver receiver,
      Transmitter transmitter,
      BufferPool pool,
      long scratch,
      AtomicBoolean stopping,
      long clockOffsetNanos) {
    this.receiver = receiver;
    this.transmitter = transmitter;
    this.pool = pool;
    this.scratch = scratch;
    this.stopping = stopping;
    this.clockOffsetNanos = clockOffsetNanos;
    nowNanos = System.nanoTime() + clockOffsetNanos;
  }

  @Override
  public long clockNanos() {
    if (!isFinished()) {
      nowNanos = System.nanoTime() + clockOffsetNanos;
    }
    return nowNanos;
  }

  @Override
  public int receive(Frame[] frames) {
    if (transmitter.isSilent()) {
      receiver.discardSlowly(stopping.get());
      return 0;
    }
    return receiver.receive(frames, stopping.get());
  }

  @Override
  public void transmit(Frame[] frames, int from, int to) {
    transmitter.transmit(frames, from, to);
  }

  @Override
  public long downPorts() {
    return transmitter.downPorts();
  }

  @Override
  public boolean allocate(Frame frame, @Nullable Frame cause) {
    long mbuf = pool.allocate(scratch);
    if (mbuf == 0) {
      return false;
    }
    frame.handle = mbuf;
    frame.address = Mbuf.bufferStart(mbuf) + Frame.MIN_HEADROOM;
    return true;
  }

  @Override
  public long bufferStart(Frame frame) {
    return Mbuf.bufferStart(frame.handle);
  }

  @Override
  public long bufferEnd(Frame frame) {
    return Mbuf.bufferEnd(frame.handle);
  }

  @Override
  public boolean isFinished() {
    return stopping.get() && receiver.isDrained();
  }
}
