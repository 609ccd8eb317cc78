package dev.watchpot.testing;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/** Prints why tests were skipped, because Maven shows only how many were. */
public final class SkipReasons implements TestExecutionListener {
  private final Map<String, Set<String>> classesByReason = new TreeMap<>();

  @Override
  public void executionSkipped(TestIdentifier test, String reason) {
    add(test, reason);
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
      add(test, result.getThrowable().orElseThrow().getMessage());
    }
  }

  @Override
  public synchronized void testPlanExecutionFinished(TestPlan plan) {
    classesByReason.forEach(
        (reason, classes) ->
            System.out.printf("Skipped (%s): tests in %s%n", reason, String.join(", ", classes)));
    classesByReason.clear();
  }

  private synchronized void add(TestIdentifier test, String reason) {
    // The first part of an id names JUnit's engine, and the second one the class.
    String className = test.getUniqueIdObject().getSegments().get(1).getValue();
    classesByReason
        .computeIfAbsent(
            reason.replaceFirst("Assumption failed: |.* ==> ", ""), unused -> new TreeSet<>())
        .add(className.substring(className.lastIndexOf('.') + 1));
  }
}
