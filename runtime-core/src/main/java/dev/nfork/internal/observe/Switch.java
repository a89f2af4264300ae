package dev.nfork.internal.observe;

import java.lang.invoke.CallSite;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;

/**
 * Stands for {@link Observed#ON} in a run with a control socket. The JIT takes it as a constant, so
 * it costs nothing while it is off; and compiles the packet path again each time that it changes.
 */
public final class Switch {
  private static final MutableCallSite SITE =
      new MutableCallSite(MethodHandles.constant(boolean.class, false));
  private static int users;

  private Switch() {}

  /** Links each use. */
  public static CallSite link(MethodHandles.Lookup caller, String name, MethodType type) {
    return SITE;
  }

  /** It is on until each who has turned it on has turned it off. */
  public static synchronized void turn(boolean on) {
    users += on ? 1 : -1;
    if (users == (on ? 1 : 0)) {
      SITE.setTarget(MethodHandles.constant(boolean.class, on));
      MutableCallSite.syncAll(new MutableCallSite[] {SITE});
    }
  }
}
