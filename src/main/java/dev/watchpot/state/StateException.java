package dev.watchpot.state;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;

/** Says why a state folder cannot be used, and the remedy. */
public final class StateException extends IOException {
  private final boolean damaged;

  private StateException(String message, boolean damaged) {
    super(message);
    this.damaged = damaged;
  }

  /** Returns whether the file is damaged or too new, which no restart cures. */
  public boolean isDamaged() {
    return damaged;
  }

  static StateException unusable(String message) {
    return new StateException(message, false);
  }

  static StateException damaged(Path file, String how) {
    return new StateException(
        file
            + " is damaged ("
            + how
            + ") and was left as it is; restore it from a backup, or move its folder away to start afresh",
        true);
  }

  static StateException newer(Path file, long version) {
    return new StateException(
        file
            + " is in format "
            + version
            + ", from a newer Watchpot, and was left as it is; upgrade Watchpot, or choose another state-dir",
        true);
  }

  /** Tells a file that makes no sense from one that cannot be got at. */
  static StateException of(Path file, SQLException failure) {
    return switch (failure.getErrorCode() & 0xFF) {
      // SQLite's ERROR (a missing table), CORRUPT and NOTADB.
      case 1, 11, 26 -> damaged(file, Database.reason(failure));
      default ->
          unusable(
              "cannot use "
                  + file
                  + ": "
                  + Database.reason(failure)
                  + "; check its permissions and the free space");
    };
  }
}
