package dev.nfork.internal.checks;

import org.junit.jupiter.api.Test;

class HandlerThreadTest {
  @Test
  void refusesThreadsAndWaiting() {
    Sources.refusedOnlyInAnNf(
        HandlerThread.class,
        """
        // BUG: Diagnostic contains: cannot use ThreadLocal
        final Object mine = new InheritableThreadLocal<String>();

        void handle(int[] values, List<String> names) throws Exception {
          // BUG: Diagnostic contains: @PeriodicHandler
          var thread = Thread.ofVirtual().unstarted(() -> {});
          // BUG: Diagnostic contains: cannot use Thread
          thread.start();
          // BUG: Diagnostic contains: cannot use Timer
          new Timer();
          // BUG: Diagnostic contains: wait()
          wait(1);
          // BUG: Diagnostic contains: sleep()
          TimeUnit.SECONDS.sleep(1);
          // BUG: Diagnostic contains: parallelSort()
          Arrays.parallelSort(values);
          // BUG: Diagnostic contains: parallel()
          Arrays.stream(values).parallel().sum();
          // BUG: Diagnostic contains: parallelStream()
          names.parallelStream();
        }
        """);
  }

  @Test
  void acceptsTheSequentialForms() {
    Sources.accepted(
        HandlerThread.class,
        """
        void notify(String who) {}

        void handle(int[] values, List<String> names) {
          Runnable task = () -> {};
          task.run();
          notify("operator");
          Arrays.sort(values);
          Arrays.stream(values).sum();
          names.stream();
        }
        """);
  }
}
