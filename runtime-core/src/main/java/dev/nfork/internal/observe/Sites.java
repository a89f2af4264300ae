package dev.nfork.internal.observe;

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

  public static void assigning(int site, int slot) {
    if (Observed.ON && Thread.currentThread() instanceof CoreThread thread) {
      thread.here.assignments[slot] = site;
    }
  }

  /** The running core's, or a spare one. */
  public static Here here() {
    return Thread.currentThread() instanceof CoreThread thread ? thread.here : new Here();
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
