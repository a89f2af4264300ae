package dev.nfork.internal.host;

import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/** Turns SIGHUP, which would end the process, into a call. One that comes too early waits. */
public final class Hangup implements AutoCloseable {
  private static final int SIGHUP = 1;

  private @Nullable Runnable action;
  private boolean isPending;

  /** Where the JVM allows no handler, as under {@code -Xrs}, SIGHUP is ignored. */
  public Hangup() {
    // The JVM refuses a signal that nohup has set to be ignored. A harmless handler fills the gap.
    Libc.call(
        "signal", SIGHUP, Linker.nativeLinker().defaultLookup().findOrThrow("getpid").address(), 0);
    try {
      // By reflection, since naming these classes draws a warning that cannot be suppressed.
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object proxy =
          MethodHandleProxies.asInterfaceInstance(
              handler,
              MethodHandles.dropArguments(
                  MethodHandles.lookup()
                      .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                      .bindTo((Runnable) this::fire),
                  0,
                  signal));
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, signal.getConstructor(String.class).newInstance("HUP"), proxy);
    } catch (ReflectiveOperationException _) {
      // The control socket can still reload.
    }
  }

  /** It runs on a thread of its own. */
  public synchronized void calls(Runnable wanted) {
    action = wanted;
    if (isPending) {
      Thread.ofPlatform().daemon().start(this::fire);
    }
  }

  private void fire() {
    Runnable chosen;
    synchronized (this) {
      chosen = action;
      isPending = chosen == null;
    }
    if (chosen != null) {
      chosen.run();
    }
  }

  /** Later signals are ignored. */
  @Override
  public synchronized void close() {
    action = () -> {};
  }
}
