package dev.nfork.internal.settings;

import dev.nfork.internal.text.SettingType;

/**
 * Something that {@code --set} can change.
 *
 * @param defaultText the default, as it would be written on the command line
 */
public record Parameter<T>(
    String name, SettingType<T> type, String defaultText, String description) {}
