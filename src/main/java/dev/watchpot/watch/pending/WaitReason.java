package dev.watchpot.watch.pending;

/** Why a change is held. Its name is part of what {@code why --json} prints. */
public enum WaitReason {
  CHANGING("It is settling, so its event comes once it is still."),
  OPEN("A process has it open for writing, so its event comes once it is closed."),
  HASHING("Its event comes once its hash is ready."),
  UNREADABLE("Its event comes once it can be read again."),
  PACKAGE_MANAGER("Its event comes once it matches its package, or the package manager is done."),
  DEPENDENT("Its event comes with that of its folder, or of the other end of its move.");

  private final String explanation;

  WaitReason(String explanation) {
    this.explanation = explanation;
  }

  public String explanation() {
    return explanation;
  }

  /** Returns whether a writer may still be at work, so that the file is not read yet. */
  boolean isAboutWriter() {
    return this == CHANGING || this == OPEN;
  }

  /**
   * Returns whether the change must be reported even if a newer one undoes it. Otherwise anyone
   * could hide a change by making it and undoing it during an upgrade.
   */
  public boolean keepsVersion() {
    return this == PACKAGE_MANAGER;
  }
}
