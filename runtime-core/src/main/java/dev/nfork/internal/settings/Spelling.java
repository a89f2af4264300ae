package dev.nfork.internal.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Messages for a name that does not exist. */
public final class Spelling {
  private Spelling() {}

  /** Such as "there is no port 'lna'; did you mean 'lan'?", or the choices if none is close. */
  public static String unknown(String kind, String name, Collection<String> choices) {
    List<String> qualified =
        choices.stream().filter(choice -> choice.endsWith("." + name)).toList();
    String advice =
        !qualified.isEmpty()
            ? "did you mean '" + String.join("' or '", qualified) + "'?"
            : nearest(name, choices)
                .map(choice -> "did you mean '" + choice + "'?")
                .orElse("choose from: " + String.join(", ", choices));
    return "there is no " + kind + " '" + name + "'; " + advice;
  }

  /** The choice that a name may be a misspelling of. */
  public static Optional<String> nearest(String name, Collection<String> choices) {
    return choices.stream()
        .filter(choice -> isClose(name, choice))
        .min(Comparator.comparingInt(choice -> distance(name, choice)));
  }

  private static boolean isClose(String name, String choice) {
    return distance(name, choice) <= Math.max(2, name.length() / 4);
  }

  /** The edit distance, ignoring case. */
  private static int distance(String first, String second) {
    String a = first.toLowerCase(Locale.ROOT);
    String b = second.toLowerCase(Locale.ROOT);
    int[] row = new int[b.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
