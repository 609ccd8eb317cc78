package dev.watchpot.schedule;

import java.time.Instant;
import java.util.concurrent.locks.LockSupport;

enum SystemTime implements Timekeeper {
  INSTANCE;

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Instant now() {
    return Instant.now();
  }

  @Override
  public void park(long nanos) {
    LockSupport.parkNanos(nanos);
  }
}
