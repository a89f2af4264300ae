package dev.nfork.spi;

/** What a {@link Structure}'s constructor builds it from. */
public interface Storage {
  /** The accessor's name, with which the names of the structure's settings start. */
  String name();

  /** The value of {@code capacity}, or of one of the {@link Structure#parameters}. */
  int parameter(String parameter);

  /** The number of cores. */
  int cores();

  /** This instance's core, from 0. */
  int core();

  /**
   * Records of {@code words} longs each, at first all 0. Every core's instance must ask for the
   * same records in the same order, and then shares them. Only the constructor may ask.
   *
   * @param cause what the profiler says when two cores meet on one of these records
   */
  Records records(int count, int words, Cause cause);
}
