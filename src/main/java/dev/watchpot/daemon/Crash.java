package dev.watchpot.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Ends the process when a thread dies, so that a restart cures what would else be silence. */
public enum Crash implements Thread.UncaughtExceptionHandler {
  INSTANCE;

  /** Made while there is memory for it. */
  private static final byte[] NO_MEMORY =
      "watchpot: out of memory; allow more with WATCHPOT_JAVA_OPTS=-Xmx2g, or watch less\n"
          .getBytes(UTF_8);

  @Override
  public void uncaughtException(Thread thread, Throwable failure) {
    try {
      Throwable cause = failure;
      while (cause.getCause() != null && !(cause instanceof OutOfMemoryError)) {
        cause = cause.getCause();
      }
      if (cause instanceof OutOfMemoryError) {
        System.err.write(NO_MEMORY, 0, NO_MEMORY.length);
      } else {
        System.err.println(
            "watchpot: a fault in Watchpot itself, in the thread " + thread.getName());
        failure.printStackTrace(System.err);
      }
    } finally {
      // All that was reported is saved already, and an orderly end would need memory.
      Runtime.getRuntime().halt(Exit.FAILED);
    }
  }
}
