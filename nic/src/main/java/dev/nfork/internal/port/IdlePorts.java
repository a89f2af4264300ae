package dev.nfork.internal.port;

import dev.nfork.internal.rss.RssFields;

/** Ports that only lend buffers, for workers that are run by hand. */
public final class IdlePorts extends PooledQueues implements Ports {
  private final long startNanos;
  private final boolean isReplay;
  private final RssFields rss;

  /** How long a frame may grow, as another run's buffer allowed. */
  public int room = Frame.MIN_CAPACITY;

  /** They steer, and keep time, as another run's do. */
  public IdlePorts(Ports other) {
    this(other.startNanos(), other.isReplay(), other.rss());
  }

  /** As those of a capture. */
  public IdlePorts(long startNanos) {
    this(startNanos, true, RssFields.NONE);
  }

  private IdlePorts(long startNanos, boolean isReplay, RssFields rss) {
    super(new Pool(Frame.MAX_BYTES));
    this.startNanos = startNanos;
    this.isReplay = isReplay;
    this.rss = rss;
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
    return isReplay;
  }

  @Override
  public long startNanos() {
    return startNanos;
  }

  @Override
  public RssFields rss() {
    return rss;
  }

  @Override
  public void stop() {}

  @Override
  public void close() {
    pool.close();
  }
}
