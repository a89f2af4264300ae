package dev.nfork.internal.observe;

import java.util.concurrent.atomic.AtomicLong;

/** A thread that runs handlers, for one core or for each simulated core in turn. */
public final class CoreThread extends Thread {
  /** That of the core being run. A field here is several times quicker than a thread-local. */
  public Here here = new Here();

  /** Counts the worker's steps, so that another thread can tell when it is stuck. */
  public final AtomicLong steps = new AtomicLong();

  public CoreThread(String name, Runnable work) {
    super(work, name);
    setDaemon(true);
  }
}
