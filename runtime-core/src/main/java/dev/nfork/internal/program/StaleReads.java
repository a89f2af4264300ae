package dev.nfork.internal.program;

import dev.nfork.internal.tx.RecordSet;

/** Lets the oracle follow the one kind of read that is outside the serial order. */
public interface StaleReads {
  StaleReads UNOBSERVED = new StaleReads() {};

  /** Whether each read must merge afresh, from the parts that {@link #copied} puts in place. */
  default boolean isReplay() {
    return false;
  }

  /** One core's committed part of a structure has been copied to an address. */
  default void copied(RecordSet<?> parts, int part, long address, int bytes) {}

  /** A handler has been given the latest merge of these parts. */
  default void given(RecordSet<?> parts, long maxStalenessNanos) {}
}
