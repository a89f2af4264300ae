package dev.nfork.internal.launcher;

import java.util.concurrent.Callable;

/** A picocli command that only some jars have, found by {@link java.util.ServiceLoader}. */
public interface ExtraCommand extends Callable<Integer> {}
