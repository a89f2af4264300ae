package dev.nfork.internal.checks;

import org.junit.jupiter.api.Test;

class HandlerVolatileTest {
  @Test
  void refusesAVolatileField() {
    Sources.refusedOnlyInAnNf(
        HandlerVolatile.class,
        """
        static class Flow {
          // BUG: Diagnostic contains: cannot use a volatile field
          volatile long packets;
        }
        """);
  }

  @Test
  void acceptsAPlainField() {
    Sources.accepted(HandlerVolatile.class, "static class Flow { long packets; }");
  }
}
