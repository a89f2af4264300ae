package dev.nfork.internal.tx;

import dev.nfork.internal.settings.Settings;

/** The settings between two changes. The launch's have the number 0. */
public record Edition(int number, Settings settings) {}
