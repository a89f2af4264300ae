package dev.nfork.internal.launcher;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Lets a run end in order on SIGINT or SIGTERM, and the process exit with the run's own code. */
final class Signals implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 30;
  private static final int SAVING_PATIENCE_SECONDS = 600;
  private static final CompletableFuture<Integer> EXIT_CODE = new CompletableFuture<>();

  private final Thread hook;

  /** Calls {@code stop} on a signal, until closed. */
  Signals(Runnable stop, boolean savesState) {
    int patience = savesState ? SAVING_PATIENCE_SECONDS : PATIENCE_SECONDS;
    hook =
        new Thread(
            () -> {
              stop.run();
              int code = EXIT_CODE.completeOnTimeout(1, patience, TimeUnit.SECONDS).join();
              Runtime.getRuntime().halt(code);
            },
            "nfork-signal");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Ends the process, whether or not a signal has begun to. */
  @SuppressWarnings("SystemExitOutsideMain") // Only main calls it.
  static void exit(int code) {
    System.out.flush();
    EXIT_CODE.complete(code);
    System.exit(code);
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException _) {
      // A signal has come, and the hook waits for the exit code.
    }
  }
}
