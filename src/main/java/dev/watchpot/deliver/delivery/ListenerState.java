package dev.watchpot.deliver.delivery;

import java.time.Instant;

/** What a listener is doing. Its {@link Courier} alone decides that. */
public sealed interface ListenerState {
  /** No event is waiting for it. */
  record Idle() implements ListenerState {}

  /** Its events wait on purpose. */
  record Waiting(Instant until, Cause cause) implements ListenerState {}

  /** It is being called, or is about to be, and its last call has worked. */
  record Delivering() implements ListenerState {}

  /**
   * Its last call has failed, or an event that is set aside still fails. It stays so during a
   * retry.
   */
  record Failing(String error) implements ListenerState {}

  /** It was interrupted at its timeout, and has not returned. */
  record Stuck(String error) implements ListenerState {}

  /** Why events wait. Most are named after a key of the listener. */
  enum Cause {
    SETTLE,
    SETTLE_MAX,
    AT_MOST_EVERY,
    PACKAGE_MANAGER,
    RATE_LIMIT
  }

  default boolean isInTrouble() {
    return this instanceof Failing || this instanceof Stuck;
  }
}
