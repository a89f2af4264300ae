package dev.nfork.internal.capture;

import static dev.nfork.internal.capture.RecordReader.NANOS_PER_SECOND;

/**
 * The clock of a pcapng interface.
 *
 * @param resolution {@code if_tsresol}: a tick is 10^-n seconds, or 2^-n if the top bit is set
 * @param offsetSeconds {@code if_tsoffset}: when the clock read zero
 */
record TimeScale(int resolution, long offsetSeconds) {
  static final int MICROSECONDS = 6;
  static final int NANOSECONDS = 9;

  private static final int BINARY = 0x80;
  private static final long MAX_SECONDS = Long.MAX_VALUE / NANOS_PER_SECOND;

  /** Nanoseconds since 1970 of an unsigned count of ticks, clamped to 0..2^63-1. */
  long toNanos(long ticks) {
    long nanos = resolution < BINARY ? decimal(ticks) : binary(ticks, resolution - BINARY);
    long offset = Math.clamp(offsetSeconds, -MAX_SECONDS, MAX_SECONDS) * NANOS_PER_SECOND;
    return offset > Long.MAX_VALUE - nanos ? Long.MAX_VALUE : Math.max(0, nanos + offset);
  }

  private long decimal(long ticks) {
    long value = ticks;
    for (int digits = resolution; digits > NANOSECONDS; digits--) {
      value = Long.divideUnsigned(value, 10);
    }
    long factor = Math.powExact(10L, Math.max(0, NANOSECONDS - resolution));
    return clamped(Math.unsignedMultiplyHigh(value, factor), value * factor);
  }

  private static long binary(long ticks, int bits) {
    long high = Math.unsignedMultiplyHigh(ticks, NANOS_PER_SECOND);
    long low = ticks * NANOS_PER_SECOND;
    if (bits >= Long.SIZE) {
      return high >>> (bits - Long.SIZE);
    }
    return bits == 0
        ? clamped(high, low)
        : clamped(high >>> bits, high << (Long.SIZE - bits) | low >>> bits);
  }

  private static long clamped(long high, long low) {
    return high != 0 || low < 0 ? Long.MAX_VALUE : low;
  }
}
