package dev.watchpot.base.linux;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.commons.io.function.IOSupplier;

/** Threads for calls that can hang in the kernel for good, and so must not keep the JVM alive. */
public final class Threads {
  /** Snapshots are walked recursively, and can be over a thousand levels deep. */
  public static final long DEEP_STACK_BYTES = 16L << 20;

  private Threads() {}

  public static Thread start(String name, Runnable work) {
    Thread thread = daemon(name, work);
    thread.start();
    return thread;
  }

  /** Runs a recursion over a snapshot, which can be too deep for the caller's stack. */
  public static <T> T withDeepStack(IOSupplier<T> work) throws IOException {
    var result = new CompletableFuture<T>();
    new Thread(
            null,
            () -> result.completeAsync(work.asSupplier(), Runnable::run),
            "watchpot-deep",
            DEEP_STACK_BYTES)
        .start();
    try {
      return result.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof UncheckedIOException failure) {
        throw requireNonNull(failure.getCause());
      }
      throw e;
    }
  }

  /** Returns a pool that grows on demand and shrinks when idle. Its users bound their demand. */
  public static ExecutorService pool(String name) {
    return Executors.newCachedThreadPool(work -> daemon(name, work));
  }

  /**
   * Gives this thread the lowest real-time priority, or takes it away. Threads that it starts do
   * not inherit it. Where it is not permitted, nothing changes.
   */
  public static void setRealTime(boolean on) {
    final int ordinary = 0;
    final int firstInFirstOut = 1;
    final int notInherited = 0x40000000;
    Libc.schedSetscheduler(
        0, (on ? firstInFirstOut : ordinary) | notInherited, new int[] {on ? 1 : 0});
  }

  private static Thread daemon(String name, Runnable work) {
    var thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }
}
