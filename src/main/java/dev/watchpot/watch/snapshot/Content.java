package dev.watchpot.watch.snapshot;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What reading an entry gave.
 *
 * @param value a file's SHA-256 in hex, a link's target or a subvolume's number; null if it was not
 *     read. An unreadable file keeps its last hash, for as long as nothing shows a write.
 * @param tail what tells growth from rewriting, where that matters
 */
public record Content(@Nullable String value, Copy copy, @Nullable Tail tail) {
  /**
   * A file's first and last bytes.
   *
   * @param rewritten whether the bytes at which the version before it ended are others now
   */
  public record Tail(long checksum, boolean rewritten) {}

  public Content(@Nullable String value, Copy copy) {
    this(value, copy, null);
  }

  public Content with(@Nullable Tail other) {
    return new Content(value, copy, other);
  }

  /** Whether a copy was kept for the next diff, or why not. */
  public enum Copy {
    UNWANTED(0),
    KEPT(1),
    BINARY(2),
    TOO_LARGE(3),
    PRIVATE(4),
    UNREADABLE(5);

    /** What stands for it in saved state. */
    final int code;

    Copy(int code) {
      this.code = code;
    }

    static Copy of(int code) {
      return Arrays.stream(values()).filter(copy -> copy.code == code).findAny().orElseThrow();
    }
  }
}
