package dev.nfork.internal.build;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * Says which tests were skipped and why, where Maven only counts them. The root POM puts it on the
 * test class path of every module.
 */
public final class SkippedTests implements TestExecutionListener {
  private final Map<String, Set<String>> testsByReason = new LinkedHashMap<>();

  @Override
  public synchronized void executionSkipped(TestIdentifier test, String reason) {
    testsByReason
        .computeIfAbsent(
            reason.replaceFirst("^Assumption failed: ", ""), _ -> new LinkedHashSet<>())
        .add(name(test));
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
      executionSkipped(
          test, result.getThrowable().map(Throwable::getMessage).orElse("no reason given"));
    }
  }

  @Override
  public synchronized void testPlanExecutionFinished(TestPlan plan) {
    testsByReason.forEach(
        (reason, tests) -> {
          System.out.println("Skipped: " + reason);
          tests.forEach(test -> System.out.println("  " + test));
        });
    testsByReason.clear();
  }

  private static String name(TestIdentifier test) {
    return test.getSource().orElse(null) instanceof MethodSource method
        ? method.getJavaClass().getSimpleName() + "." + method.getMethodName()
        : test.getDisplayName();
  }
}
