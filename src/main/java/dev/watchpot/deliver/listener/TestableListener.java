package dev.watchpot.deliver.listener;

import dev.watchpot.api.BatchListener;

/** A listener that {@code watchpot test} may try, because all it does is to send something. */
public interface TestableListener extends BatchListener {
  /** Returns one with the same settings, whose use does not disturb a delivery or its retries. */
  BatchListener copy();
}
