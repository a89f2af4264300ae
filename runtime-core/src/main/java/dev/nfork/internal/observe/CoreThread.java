package dev.nfork.internal.observe;

/** A thread that runs handlers, for one core or for each simulated core in turn. */
public final class CoreThread extends Thread {
  /** That of the core being run. A field here is several times quicker than a thread-local. */
  public Here here = new Here();

  public CoreThread(String name, Runnable work) {
    super(work, name);
    setDaemon(true);
  }
}
