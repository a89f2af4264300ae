package dev.nfork.internal.watchdog;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A thread's stack at one moment, as far as it belongs to the NF.
 *
 * @param frames those above the generated code that calls the NF, innermost first
 * @param isSetUp whether that code is making the NF or running its init or reload handler
 */
record Sample(List<StackTraceElement> frames, boolean isSetUp) {
  private static final Pattern GENERATED = Pattern.compile(".*_NFork(\\$.*)?");
  private static final Pattern OURS =
      Pattern.compile("dev\\.nfork\\.(internal\\..*|(state\\.|spi\\.)?[A-Z].*)|org\\.agrona\\..*");

  /** The runtime's methods in which one core waits for another. */
  private static final Set<String> WAITS = Set.of("pause", "awaitUnlocked");

  static Sample of(StackTraceElement[] stack) {
    for (int i = stack.length - 1; i >= 0; i--) {
      if (GENERATED.matcher(stack[i].getClassName()).matches()) {
        return new Sample(
            List.of(stack).subList(0, i),
            Set.of("init", "reload", "newHandlers").contains(stack[i].getMethodName()));
      }
    }
    return new Sample(List.of(), false);
  }

  /** The frames of the user's own code, innermost first. */
  List<StackTraceElement> own() {
    return frames.stream().filter(Sample::isOwn).toList();
  }

  /** Whether the NF's code is running, and not held up by another core. */
  boolean isBusy() {
    return !own().isEmpty()
        && frames.stream()
            .noneMatch(frame -> !isOwn(frame) && WAITS.contains(frame.getMethodName()));
  }

  private static boolean isOwn(StackTraceElement frame) {
    return frame.getModuleName() == null
        && !frame.getClassName().contains("/")
        && !OURS.matcher(frame.getClassName()).matches()
        && !GENERATED.matcher(frame.getClassName()).matches();
  }
}
