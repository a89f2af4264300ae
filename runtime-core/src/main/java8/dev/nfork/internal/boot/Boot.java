package dev.nfork.internal.boot;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** Starts the launcher, or says that this Java is too old to load it. */
public final class Boot {
  private static final int REQUIRED_JAVA = 25;
  private static final String LAUNCHER = "dev.nfork.internal.launcher.Main";

  private Boot() {}

  public static void main(String[] args) throws Throwable {
    // Java 8 calls itself "1.8".
    String version = System.getProperty("java.specification.version").replaceFirst("^1\\.", "");
    if (Integer.parseInt(version) < REQUIRED_JAVA) {
      System.err.printf(
          "This is Java %s and NFork needs %d or newer: run this jar with the bin/java of a JDK"
              + " %2$d.%n",
          version, REQUIRED_JAVA);
      System.exit(2);
    }
    MethodHandles.publicLookup()
        .findStatic(
            Class.forName(LAUNCHER), "main", MethodType.methodType(void.class, String[].class))
        .invokeExact(args);
  }
}
