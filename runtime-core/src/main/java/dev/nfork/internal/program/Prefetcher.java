package dev.nfork.internal.program;

/** A structure that takes hints from the NF's {@link dev.nfork.Prefetch} method. */
public interface Prefetcher {
  /** Loads what the hints for this burst point at. */
  void warm();
}
