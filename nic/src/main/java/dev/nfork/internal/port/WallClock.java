package dev.nfork.internal.port;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.LongSupplier;

/** Nanoseconds since 1970, the same on every core. Setting the system's clock does not move it. */
public final class WallClock implements LongSupplier {
  private final long offsetNanos =
      ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();

  @Override
  public long getAsLong() {
    return System.nanoTime() + offsetNanos;
  }
}
