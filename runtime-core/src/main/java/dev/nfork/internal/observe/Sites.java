package dev.nfork.internal.observe;

import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.util.List;

/** What user code calls once it has {@link SiteMarks}, and what the numbers stand for. */
public final class Sites {
  /**
   * One numbered place.
   *
   * @param path below the source root; empty for the runtime's own work
   * @param operation the method called, or the field assigned
   */
  public record Line(String path, int number, String operation) {
    /** As {@code File.java:12}, or empty. */
    public String place() {
      return path.isEmpty() ? "" : path.substring(path.lastIndexOf('/') + 1) + ":" + number;
    }
  }

  private Sites() {}

  public static void calling(int site) {
    if (Observed.ON && Thread.currentThread() instanceof CoreThread thread) {
      thread.here.call = site;
    }
  }

  public static void deciding(int site) {
    if (Observed.ON && Thread.currentThread() instanceof CoreThread thread) {
      thread.here.verdict = site;
    }
  }

  public static void assigning(Object target, int site) {
    if (Observed.ON && Thread.currentThread() instanceof CoreThread thread) {
      thread.here.assigning(target, site);
    }
  }

  /** The running core's, or a spare one. */
  public static Here here() {
    return Thread.currentThread() instanceof CoreThread thread ? thread.here : new Here();
  }

  /** The source file of a class, below the source root. */
  public static String pathOf(ClassModel type) {
    String name = type.thisClass().asInternalName();
    return name.substring(0, name.lastIndexOf('/') + 1)
        + type.findAttribute(Attributes.sourceFile())
            .map(file -> file.sourceFile().stringValue())
            .orElse("Unknown");
  }

  public static Line get(int site) {
    ClassLoader loader = Sites.class.getClassLoader();
    try {
      String[] words =
          (String[]) ((List<?>) loader.getClass().getMethod("sites").invoke(loader)).get(site);
      return new Line(words[0], Integer.parseInt(words[1]), words[2]);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this run is not observed", e);
    }
  }
}
