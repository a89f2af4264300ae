package dev.nfork.internal.oracle;

import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PooledQueues;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;

/** The ports of a replay, which only lend buffers: the oracle brings the frames, and the time. */
final class SerialPorts extends PooledQueues implements Ports {
  private final long startNanos;

  /** How long a frame may grow, as the run's buffer allowed. */
  int room = Frame.MIN_CAPACITY;

  SerialPorts(long startNanos) {
    super(new Pool(Frame.MAX_BYTES));
    this.startNanos = startNanos;
  }

  @Override
  public long bufferEnd(Frame frame) {
    return frame.handle + Frame.MIN_HEADROOM + room;
  }

  @Override
  protected void sent(Frame frame) {}

  @Override
  public int receive(Frame[] frames) {
    return 0;
  }

  @Override
  public long clockNanos() {
    return startNanos;
  }

  @Override
  public boolean isFinished() {
    return true;
  }

  @Override
  public Queues open(int core) {
    return this;
  }

  @Override
  public boolean isReplay() {
    return false;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  @Override
  public void stop() {}

  @Override
  public void close() {
    pool.close();
  }
}
