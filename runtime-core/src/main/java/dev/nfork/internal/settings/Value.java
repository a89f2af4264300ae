package dev.nfork.internal.settings;

import dev.nfork.internal.text.SettingType;

/** A setting as it was written, and what that means. It is immutable, so all cores share it. */
public record Value(String text, Object parsed) {
  static Value of(SettingType<?> type, String text) {
    return new Value(text.strip(), type.parse(text));
  }

  /** Rules have no equality but that of their text. */
  boolean meansTheSameAs(Value other) {
    return text.equals(other.text) || parsed.equals(other.parsed);
  }
}
