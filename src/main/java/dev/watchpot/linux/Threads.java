package dev.watchpot.linux;

import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/** Threads for calls that can hang in the kernel for good, and so must not keep the JVM alive. */
public final class Threads {
  private Threads() {}

  public static Thread start(String name, Runnable work) {
    Thread thread = daemon(name, work);
    thread.start();
    return thread;
  }

  /** Returns a pool that grows on demand and shrinks when idle. Its users bound their demand. */
  public static Executor pool(String name) {
    return Executors.newCachedThreadPool(work -> daemon(name, work));
  }

  private static Thread daemon(String name, Runnable work) {
    var thread = new Thread(work, name);
    thread.setDaemon(true);
    return thread;
  }
}
