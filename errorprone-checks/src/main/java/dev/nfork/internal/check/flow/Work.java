package dev.nfork.internal.check.flow;

import java.util.ArrayDeque;
import java.util.Queue;

/** What the sets of one walk share. */
final class Work {
  final Queue<Runnable> steps = new ArrayDeque<>();

  /** The sets, their things and their watchers so far, which is what takes memory and time. */
  long size;
}
