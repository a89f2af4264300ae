package dev.nfork.internal.sim;

import dev.nfork.internal.worker.Crew;

/** Work that goes on beside a run's workers, on a thread or a virtual core of its own. */
public interface Bystander {
  Bystander NONE = (_, _) -> {};

  /** Lets some time pass, and says whether the run still goes on. */
  interface Rest {
    boolean take();
  }

  /** It starts after the init handler, and must return once its rest says that the run is over. */
  void work(Crew crew, Rest rest);
}
