package dev.nfork.internal.starter;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * What a new project is called.
 *
 * @param id the name of the NF, of the Maven artifact and of the jar
 */
record ProjectName(String id) {
  private static final int MAX_LENGTH = 60;

  /** Derives a name that Maven, Java and the launcher all accept from any folder's name. */
  static ProjectName of(String folder) {
    String words =
        Normalizer.normalize(folder, Normalizer.Form.NFKD)
            .replaceAll("\\p{M}", "")
            .replaceAll("(?<=[a-z])(?=[A-Z])", " ")
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9]+", " ")
            .strip();
    String id = words.substring(0, Math.min(words.length(), MAX_LENGTH)).strip().replace(' ', '-');
    if (id.isEmpty()) {
      return new ProjectName("my-nf");
    }
    return new ProjectName(Character.isDigit(id.charAt(0)) ? "nf-" + id : id);
  }

  /** The NF's class. It ends in "Nf", so that it never hides a type such as Packet or String. */
  String className() {
    String name =
        Arrays.stream(id.split("-"))
            .map(word -> Character.toUpperCase(word.charAt(0)) + word.substring(1))
            .collect(Collectors.joining());
    return name.endsWith("Nf") ? name : name + "Nf";
  }
}
