package dev.nfork.internal.port;

import dev.nfork.internal.memory.OffHeap;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/**
 * Queues whose frames are in buffers of one size, made as they are needed. Any thread may use them.
 */
public abstract class PooledQueues implements Queues {
  /** The buffers of one run. */
  public static final class Pool implements AutoCloseable {
    private final OffHeap memory;
    private final Deque<Long> free = new ConcurrentLinkedDeque<>();
    private final int capacity;

    /** Takes the longest frame that a buffer must hold. */
    public Pool(int capacity) {
      this(capacity, new OffHeap());
    }

    /** A pool whose buffers are freed with some other memory. */
    public Pool(int capacity, OffHeap memory) {
      this.capacity = capacity;
      this.memory = memory;
    }

    @Override
    public void close() {
      memory.close();
    }
  }

  protected final Pool pool;

  protected PooledQueues(Pool pool) {
    this.pool = pool;
  }

  @Override
  public final boolean allocate(Frame frame, @Nullable Frame cause) {
    Long reused = pool.free.poll();
    frame.handle =
        reused != null ? reused : pool.memory.reserve(Frame.MIN_HEADROOM + pool.capacity);
    frame.address = frame.handle + Frame.MIN_HEADROOM;
    return true;
  }

  /** Sees a frame that has its verdict, before its buffer is reused. */
  protected abstract void sent(Frame frame);

  @Override
  public final void transmit(Frame[] frames, int from, int to) {
    for (int i = from; i < to; i++) {
      sent(frames[i]);
      release(frames, i);
    }
  }

  @Override
  public final void release(Frame[] frames, int index) {
    pool.free.push(frames[index].handle);
  }

  @Override
  public final long bufferStart(Frame frame) {
    return frame.handle;
  }

  @Override
  public long bufferEnd(Frame frame) {
    return frame.handle + Frame.MIN_HEADROOM + pool.capacity;
  }
}
