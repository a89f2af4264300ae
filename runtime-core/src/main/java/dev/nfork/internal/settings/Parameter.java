package dev.nfork.internal.settings;

import dev.nfork.internal.text.SettingType;

/**
 * Something that {@code --set} can change.
 *
 * @param defaultText the default, as it would be written on the command line
 * @param live whether it can change while the NF runs
 * @param secret whether its value must never be shown
 */
public record Parameter<T>(
    String name,
    SettingType<T> type,
    String defaultText,
    String description,
    boolean live,
    boolean secret) {
  /** One that is fixed at launch. */
  public Parameter(String name, SettingType<T> type, String defaultText, String description) {
    this(name, type, defaultText, description, false, false);
  }

  public Parameter<T> withPrefix(String prefix) {
    return new Parameter<>(prefix + name, type, defaultText, description, live, secret);
  }

  public Parameter<T> asLive() {
    return new Parameter<>(name, type, defaultText, description, true, secret);
  }

  /** Its type's messages no longer repeat the text that they refuse. */
  public Parameter<T> asSecret() {
    SettingType<T> quiet =
        new SettingType<>(
            type.name(),
            text -> {
              try {
                return type.parse(text);
              } catch (IllegalArgumentException _) {
                throw new IllegalArgumentException(
                    "the secret value is not of the type " + type.name());
              }
            });
    return new Parameter<>(name, quiet, defaultText, description, live, true);
  }
}
