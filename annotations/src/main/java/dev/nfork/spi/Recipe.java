package dev.nfork.spi;

/**
 * One way to have fewer conflicts.
 *
 * @param setting what to pass to {@code --set}, as {@code name=value}; empty for a change of code
 * @param change what to do, as a sentence without its full stop
 * @param cost what it gives up, likewise
 */
public record Recipe(String setting, String change, String cost) {}
