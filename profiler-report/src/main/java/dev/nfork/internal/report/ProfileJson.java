package dev.nfork.internal.report;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Saves a {@link Profile}, and opens one that any release has saved. */
public final class ProfileJson {
  private static final int FORMAT_VERSION = 1;
  private static final String KIND = "profile";

  private ProfileJson() {}

  public static Map<String, Object> of(Profile profile, Summary summary) {
    try {
      Map<String, Object> json = SummaryJson.of(summary);
      json.putAll(Json.object("version", FORMAT_VERSION, "kind", KIND));
      json.putAll(Json.JR.mapFrom(Json.line(profile)));
      return json;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Throws {@link IllegalArgumentException} with a message for the user. */
  public static Profile read(String text) {
    String complaint = "it is not a whole profile; make one with 'profile --json FILE'";
    try {
      Map<String, Object> json = Json.JR.mapFrom(text);
      if (json == null
          || !KIND.equals(json.get("kind"))
          || !(json.get("version") instanceof Integer version)) {
        throw new IllegalArgumentException(complaint);
      }
      if (version > FORMAT_VERSION) {
        throw new IllegalArgumentException(
            "it is of version " + version + "; open it with a newer NFork");
      }
      addLaterKeys(json);
      Profile profile = Json.JR.beanFrom(Profile.class, Json.line(json));
      // Rendering uses every part, and so finds any that is missing.
      var _ = ProfileHtml.of(profile);
      return profile;
    } catch (IOException | NullPointerException e) {
      throw new IllegalArgumentException(complaint, e);
    }
  }

  /** Gives a file of 0.1.0 the keys that it lacks. */
  private static void addLaterKeys(Map<String, Object> json) {
    json.putIfAbsent("warmUpAborts", 0);
    if (json.get("packetsPerCore") instanceof List<?> packets) {
      List<Double> counts =
          packets.stream().map(each -> each instanceof Number n ? n.doubleValue() : 0.0).toList();
      json.putIfAbsent("load", Profile.sharesOf(counts));
    }
    Map<String, Object> ofConflict =
        Map.of("lost", 0, "lineMoves", 0, "keys", 0, "assignments", List.of(), "trials", List.of());
    for (Map<String, Object> conflict : objectsIn(json.get("conflicts"))) {
      ofConflict.forEach(conflict::putIfAbsent);
      objectsIn(conflict.get("hottestKeys")).forEach(key -> key.putIfAbsent("share", 0));
    }
  }

  @SuppressWarnings("unchecked") // The keys of a JSON object are strings.
  private static List<Map<String, Object>> objectsIn(@Nullable Object array) {
    return array instanceof List<?> items
        ? items.stream()
            .filter(Map.class::isInstance)
            .map(item -> (Map<String, Object>) item)
            .toList()
        : List.of();
  }
}
