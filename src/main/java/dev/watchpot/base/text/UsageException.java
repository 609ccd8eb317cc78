package dev.watchpot.base.text;

/** A mistake in what a user has typed. Its message says what is wrong, and the remedy. */
public final class UsageException extends IllegalArgumentException {
  public UsageException(String message) {
    super(message);
  }
}
