package dev.nfork.internal.worker;

import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * Tells the JIT what to inline on the packet path. Left alone, it decides by which method happened
 * to be compiled first, so speed and garbage differ from launch to launch. A jar cannot carry JVM
 * flags, but a running JVM takes compiler directives.
 */
final class Inlining {
  private static final AtomicBoolean DIRECTED = new AtomicBoolean();

  private Inlining() {}

  /** Adds the directives, once. A JVM that takes none runs the NF all the same, but slower. */
  static void direct() {
    if (DIRECTED.getAndSet(true)) {
      return;
    }
    try (InputStream directives = Inlining.class.getResourceAsStream("inlining.json")) {
      Path file = Files.createTempFile("nfork-inlining", ".json");
      try {
        Files.copy(Objects.requireNonNull(directives), file, StandardCopyOption.REPLACE_EXISTING);
        ManagementFactory.getPlatformMBeanServer()
            .invoke(
                new ObjectName("com.sun.management:type=DiagnosticCommand"),
                "compilerDirectivesAdd",
                new Object[] {new String[] {file.toString()}},
                new String[] {String[].class.getName()});
      } finally {
        Files.delete(file);
      }
    } catch (IOException | JMException e) {
      System.err.println("nfork: warning: cannot direct the JIT, so this may run slower: " + e);
    }
  }
}
