package dev.watchpot.watch.content;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.text.UnifiedDiff;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Entry;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tells a file that grew from one that was rewritten, by its ends, and reads what was added. */
final class Tails {
  private static final int END_BYTES = 1_024;
  private static final int MAX_SHOWN = 16 * 1_024;

  private Tails() {}

  /** Returns the tail of a file of this size, given the version before it. */
  static Content.Tail read(Source.Node file, long size, @Nullable Entry earlier)
      throws IOException {
    Content.Tail old = earlier == null ? null : earlier.tail();
    return new Content.Tail(
        checksum(file, size),
        earlier != null
            && old != null
            && earlier.meta().size() < size
            && checksum(file, earlier.meta().size()) != old.checksum());
  }

  /** Returns the lines between two sizes as a diff, if they are text. */
  static Optional<String> appended(Source.Node file, long from, long to) throws IOException {
    long start = Math.max(from, to - MAX_SHOWN);
    byte[] bytes = bytes(file, start, to);
    return Optional.of(new String(bytes, UTF_8))
        .filter(
            text ->
                text.indexOf(0) < 0
                    && text.chars().filter(c -> c == 0xFFFD).count() <= text.length() / 10)
        .map(text -> UnifiedDiff.appended(text, start - from));
  }

  private static long checksum(Source.Node file, long size) throws IOException {
    MessageDigest digest = Sha256.start();
    digest.update(bytes(file, 0, Math.min(size, END_BYTES)));
    return ByteBuffer.wrap(digest.digest(bytes(file, Math.max(0, size - END_BYTES), size)))
        .getLong();
  }

  private static byte[] bytes(Source.Node file, long from, long to) throws IOException {
    try (InputStream in = file.read()) {
      byte[] bytes = in.skip(from) == from ? in.readNBytes((int) (to - from)) : new byte[0];
      if (bytes.length < to - from) {
        throw new NoSuchFileException(null, null, "cut while it was read");
      }
      return bytes;
    }
  }
}
