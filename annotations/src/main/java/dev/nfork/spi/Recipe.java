package dev.nfork.spi;

/**
 * One way to have fewer conflicts.
 *
 * @param setting what to pass to {@code --set}, as {@code name=value}; empty for a change of code
 * @param change what to do, as a sentence without its full stop. Any further lines are shown as
 *     code
 * @param cost what it gives up, as a sentence without its full stop
 */
public record Recipe(String setting, String change, String cost) {}
