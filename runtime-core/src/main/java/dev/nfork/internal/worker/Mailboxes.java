package dev.nfork.internal.worker;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Carries errands from any thread to the workers' threads, which run them between bursts. */
final class Mailboxes implements Crew.Post {
  private final List<Queue<Runnable>> boxes;
  private final List<Thread> threads;

  Mailboxes(int cores, List<Thread> threads) {
    this.threads = threads;
    boxes = Stream.<Queue<Runnable>>generate(ConcurrentLinkedQueue::new).limit(cores).toList();
  }

  /** For that core's thread to poll. */
  Queue<Runnable> of(int core) {
    return boxes.get(core);
  }

  @Override
  public void send(int core, Runnable errand) {
    boxes.get(core).add(errand);
    LockSupport.unpark(threads.get(core));
  }
}
