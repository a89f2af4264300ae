package dev.nfork.internal.tables;

import dev.nfork.internal.text.UsageException;

/** How a thread that is no worker gets at what only a worker, or a transaction, may touch. */
public interface Errands {
  /** Runs a short piece of work between two of a core's bursts, and waits for it. */
  void on(int core, Runnable errand);

  /** Runs a body as a transaction off the workers, on the tables of {@code Crew.tables()}. */
  default void transact(Runnable body) {
    if (!tryTransact(body)) {
      throw new UsageException("a method of the NF threw; its log has the stack");
    }
  }

  /** The same; but if the body throws, that is logged, and the result is false. */
  boolean tryTransact(Runnable body);
}
