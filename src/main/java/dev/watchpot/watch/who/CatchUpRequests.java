package dev.watchpot.watch.who;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;

/** Lets threads wait until another has done the work that was there when they asked. */
final class CatchUpRequests {
  @GuardedBy("this")
  private long asked;

  @GuardedBy("this")
  private long served;

  @GuardedBy("this")
  private boolean late;

  synchronized long take() {
    return ++asked;
  }

  synchronized long latest() {
    return asked;
  }

  /** Returns whether a request has timed out, and the other thread has not caught up since. */
  synchronized boolean isLate() {
    return late;
  }

  synchronized boolean isServed(long request) {
    return served >= request;
  }

  synchronized void serve(long request) {
    served = request;
    late &= served < asked;
    notifyAll();
  }

  synchronized boolean await(long request, Duration timeout) throws InterruptedException {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (served < request && deadline - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    late |= served < request;
    return served >= request;
  }
}
