package dev.watchpot.testing;

import org.awaitility.Awaitility;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestPlan;

/** Sets how all tests wait for a condition. JUnit calls it before the first test. */
public final class WaitDefaults implements TestExecutionListener {
  @Override
  public void testPlanExecutionStarted(TestPlan plan) {
    Awaitility.setDefaultTimeout(OnDisk.TIMEOUT);
    if (plan.getConfigurationParameters()
        .getBoolean("junit.jupiter.execution.parallel.enabled")
        .orElse(false)) {
      // An exception in another thread may belong to another test.
      Awaitility.doNotCatchUncaughtExceptionsByDefault();
    }
  }
}
