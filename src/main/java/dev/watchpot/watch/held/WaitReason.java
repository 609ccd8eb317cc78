package dev.watchpot.watch.held;

/** Why the event of a changed path has not come yet. */
public enum WaitReason {
  /** It has not been still for long enough, or it changed while it was read. */
  CHANGING,
  /** It is still, but a process has it open for writing. */
  OPEN,
  /** It is a large file, and its hash is not ready. */
  HASHING,
  /** It has to be read to be judged, and an outage has come in between. */
  UNREADABLE,
  /** It does not match its package yet, and the package manager is still at work. */
  PACKAGE_MANAGER,
  /** Its own wait is over. It comes with its new folder, or with the other end of its move. */
  DEPENDENT;

  /** Returns whether the path is not even read yet. Each comparison judges the others anew. */
  public boolean isSettling() {
    return this == CHANGING || this == OPEN;
  }

  /** Returns whether the path is looked at again after a set time. */
  boolean isTimed() {
    return isSettling() || this == PACKAGE_MANAGER;
  }
}
