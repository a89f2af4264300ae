package dev.nfork.internal.report;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;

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
      Profile profile = Json.JR.beanFrom(Profile.class, text);
      // Rendering uses every part, and so finds any that is missing.
      var _ = ProfileHtml.of(profile);
      return profile;
    } catch (IOException | NullPointerException e) {
      throw new IllegalArgumentException(complaint, e);
    }
  }
}
