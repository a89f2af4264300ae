package dev.nfork.internal.capture;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.port.Queues;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Threads that follow the loop of {@link Queues}. A frame's last byte chooses its core. */
final class FakeWorkers {
  interface Handler {
    void handle(Worker worker, Frame frame);
  }

  private record Timer(long dueNanos, int tag) {}

  /** The most by which a piece of work was earlier than one that had already begun. */
  final AtomicLong skewNanos = new AtomicLong();

  /** How often core 0 saw the clock at a new time. */
  final AtomicLong clockChanges = new AtomicLong();

  final AtomicLong lastClockNanos = new AtomicLong();

  private final AtomicLong latestNanos = new AtomicLong();
  private final List<Worker> workers = new ArrayList<>();
  private final Handler handler;

  FakeWorkers(Ports ports, int cores, Handler handler) {
    this.handler = handler;
    for (int core = 0; core < cores; core++) {
      workers.add(new Worker(ports.open(core)));
    }
  }

  Worker worker(int core) {
    return workers.get(core);
  }

  void run() throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<Future<?>> results = new ArrayList<>();
      workers.forEach(worker -> results.add(threads.submit(worker::loop)));
      // Core 0 comes last, so that its error is thrown only after the others have ended.
      for (Future<?> result : results.reversed()) {
        result.get();
      }
    } finally {
      threads.shutdownNow();
    }
  }

  final class Worker {
    final Queues queues;
    private final Queue<Frame> inbox = new ArrayBlockingQueue<>(Ports.MAX_REPLAY_FRAMES);
    private final Queue<Timer> timers = new ArrayDeque<>();

    private Worker(Queues queues) {
      this.queues = queues;
    }

    /** Sends a tagged frame to port 1 later. Timers are set in the order in which they are due. */
    void sendAt(long dueNanos, int tag) {
      timers.add(new Timer(dueNanos, tag));
    }

    /** Transmits a new frame of four bytes, or is false if there is no buffer. */
    boolean sendNew(Frame cause, long timeNanos, int tag, long outPorts) {
      Frame frame = new Frame();
      if (!queues.allocate(frame, cause)) {
        return false;
      }
      Memory.putIntBigEndian(frame.address, tag);
      frame.length = Integer.BYTES;
      frame.port = -1;
      frame.timeNanos = timeNanos;
      frame.outPorts = outPorts;
      queues.transmit(new Frame[] {frame}, 0, 1);
      return true;
    }

    private void loop() {
      Frame[] burst = new Frame[Queues.BURST];
      Arrays.setAll(burst, _ -> new Frame());
      while (!Thread.currentThread().isInterrupted()) {
        long clock = queues.clockNanos();
        if (this == worker(0) && lastClockNanos.getAndSet(clock) != clock) {
          clockChanges.incrementAndGet();
        }
        if (takeFrames(burst)) {
          continue;
        }
        runTimers(clock);
        boolean more = queues.caughtUp(timers.isEmpty() ? Long.MAX_VALUE : timers.peek().dueNanos);
        if (queues.isFinished()) {
          return;
        }
        if (!more) {
          LockSupport.parkNanos(1000);
        }
      }
    }

    private boolean takeFrames(Frame[] burst) {
      boolean any = false;
      for (Frame frame = inbox.poll(); frame != null; frame = inbox.poll()) {
        any = true;
        runTimers(frame.timeNanos);
        begin(frame.timeNanos);
        handler.handle(this, frame);
        queues.transmit(new Frame[] {frame}, 0, 1);
      }
      int count = queues.receive(burst);
      for (int i = 0; i < count; i++) {
        Frame frame = burst[i];
        burst[i] = new Frame();
        worker(Memory.getUint8(frame.address + frame.length - 1) % workers.size()).inbox.add(frame);
      }
      return any || count > 0;
    }

    private void runTimers(long nowNanos) {
      while (!timers.isEmpty() && timers.peek().dueNanos <= nowNanos) {
        Timer timer = timers.remove();
        begin(timer.dueNanos);
        sendNew(null, timer.dueNanos, timer.tag, 0b10);
      }
    }

    private void begin(long timeNanos) {
      long latest = latestNanos.accumulateAndGet(timeNanos, Math::max);
      skewNanos.accumulateAndGet(latest - timeNanos, Math::max);
    }
  }
}
