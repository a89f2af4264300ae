package dev.nfork.internal.checks;

import org.junit.jupiter.api.Test;

class HandlerConcurrentTest {
  @Test
  void refusesEachKindWithItsReplacement() {
    Sources.refusedOnlyInAnNf(
        HandlerConcurrent.class,
        """
        // BUG: Diagnostic contains: context.count
        static final AtomicLong SEEN = new AtomicLong();
        // BUG: Diagnostic contains: SharedMap
        final Map<String, String> names = new ConcurrentHashMap<>();

        void handle() {
          // BUG: Diagnostic contains: AtomicLong
          Runnable count = SEEN::incrementAndGet;
          // BUG: Diagnostic contains: Remove the lock
          java.util.concurrent.locks.LockSupport.park();
          // BUG: Diagnostic contains: context.random
          var random = ThreadLocalRandom.current();
        }
        """);
  }

  @Test
  void acceptsUnitsAndAClassOfTheSameName() {
    Sources.accepted(
        HandlerConcurrent.class,
        """
        static class AtomicLong {}
        static final AtomicLong SEEN = new AtomicLong();
        static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(5);
        """);
  }
}
