package dev.nfork.internal.oracle;

import dev.nfork.internal.port.Arrival;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.PooledQueues;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.rss.RssFields;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Built-in traffic, made to reach more of an NF and of the runtime: bursts are of any size, time
 * leaps so that things expire, some outputs come back as replies, and with some seeds no NIC
 * steers.
 */
public final class StirredPorts implements Ports {
  private static final int LEAP_ONE_IN = 16;
  private static final int REPLY_ONE_IN = 4;

  private final PooledQueues.Pool pool = new PooledQueues.Pool(Frame.MIN_CAPACITY);
  private final Ports traffic;
  private final long seed;

  /** The time that has been skipped. Any core adds to it. */
  private final AtomicLong leapt = new AtomicLong();

  /** How many more frames may be received, replies included. Any core takes from it. */
  private final AtomicLong left;

  public StirredPorts(Ports traffic, long frames, long seed) {
    left = new AtomicLong(frames);
    this.traffic = traffic;
    this.seed = seed;
  }

  @Override
  public Queues open(int core) {
    return new StirredQueues(traffic.open(core), new SplittableRandom(seed * 1_000 + core));
  }

  @Override
  public boolean isReplay() {
    return false;
  }

  @Override
  public long startNanos() {
    return traffic.startNanos();
  }

  @Override
  public RssFields rss() {
    return (seed & 4) == 0 ? traffic.rss() : RssFields.NONE;
  }

  @Override
  public void stop() {
    traffic.stop();
  }

  @Override
  public void close() {
    traffic.close();
    pool.close();
  }

  private final class StirredQueues extends PooledQueues {
    private final Queues source;
    private final SplittableRandom random;
    private final Frame[] generated =
        Stream.generate(Frame::new).limit(BURST).toArray(Frame[]::new);
    private final Deque<Arrival> waiting = new ArrayDeque<>();

    StirredQueues(Queues source, SplittableRandom random) {
      super(StirredPorts.this.pool);
      this.source = source;
      this.random = random;
    }

    @Override
    public long clockNanos() {
      return source.clockNanos() + leapt.get();
    }

    @Override
    public int receive(Frame[] frames) {
      if (waiting.isEmpty()) {
        int made = source.receive(generated);
        for (int i = 0; i < made; i++) {
          waiting.add(Arrival.of(generated[i]));
          source.release(generated, i);
        }
      }
      int wanted = Math.min(waiting.size(), 1 + random.nextInt(1 << random.nextInt(6)));
      int count = Math.clamp(left.getAndAdd(-wanted), 0, wanted);
      for (int i = 0; i < count; i++) {
        allocate(frames[i], null);
        waiting.remove().copyTo(frames[i]);
      }
      if (count > 0 && random.nextInt(LEAP_ONE_IN) == 0) {
        leapt.addAndGet(1L << random.nextInt(10, 41));
      }
      return count;
    }

    @Override
    protected void sent(Frame frame) {
      if (frame.outPorts > 0 && !isFinished() && random.nextInt(REPLY_ONE_IN) == 0) {
        byte[] bytes = frame.copyOfBytes();
        if (bytes.length >= 38 && ByteBuffer.wrap(bytes).getInt(12) >>> 8 == 0x0800_45) {
          // Exchanging the MACs, the addresses and the ports leaves every checksum right.
          exchange(bytes, 0, 6);
          exchange(bytes, 26, 4);
          exchange(bytes, 34, 2);
          waiting.add(new Arrival(bytes, Long.numberOfTrailingZeros(frame.outPorts)));
        }
      }
    }

    private static void exchange(byte[] bytes, int offset, int size) {
      byte[] first = Arrays.copyOfRange(bytes, offset, offset + size);
      System.arraycopy(bytes, offset + size, bytes, offset, size);
      System.arraycopy(first, 0, bytes, offset + size, size);
    }

    @Override
    public boolean isFinished() {
      return left.get() <= 0 || (source.isFinished() && waiting.isEmpty());
    }
  }
}
