package dev.watchpot.watch.fs;

import dev.watchpot.watch.snapshot.Metadata;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Hashes one version of a file, in one go or in several. A writer can change the file in the middle
 * of a read, and the hash would then belong to no version. So the file is checked after each read,
 * and a change is a {@link NoSuchFileException}: that version is gone.
 */
public final class VerifiedRead {
  /** To read a smaller file in vain costs less than one more stat for every file. */
  private static final int CHECK_FIRST_BYTES = 256 << 10;

  private static final ThreadLocal<byte[]> BUFFER =
      ThreadLocal.withInitial(() -> new byte[64 << 10]);

  private final Metadata version;
  private final Traits traits;
  private final MessageDigest digest;
  private final @Nullable String hashIfTouched;
  private volatile long done;

  /**
   * @param hashIfTouched the hash of the version before, if only the times differ from it. If the
   *     file still has that hash, further touches do no harm.
   */
  public VerifiedRead(
      Metadata version, Traits traits, MessageDigest digest, @Nullable String hashIfTouched) {
    this.version = version;
    this.traits = traits;
    this.digest = digest;
    this.hashIfTouched = hashIfTouched;
  }

  /** Returns how many bytes have been read. Any thread may call this. */
  public long done() {
    return done;
  }

  /** Returns whether a file with this stat data may still be the version that is being read. */
  public boolean fits(Metadata now) {
    return version.sameVersion(now) || (hashIfTouched != null && version.sameButForTimes(now));
  }

  /**
   * Reads all that is left, and returns the hash.
   *
   * @param copy gets the bytes
   * @param isWanted is asked after each block, and false ends the read with an {@link
   *     InterruptedIOException}
   */
  public String readAll(Source.Node file, @Nullable OutputStream copy, BooleanSupplier isWanted)
      throws IOException {
    return read(file, Long.MAX_VALUE, copy, isWanted).orElseThrow();
  }

  /** Reads about {@code maxBytes} more. Returns the hash if that was the rest. */
  public Optional<String> read(
      Source.Node file, long maxBytes, @Nullable OutputStream copy, BooleanSupplier isWanted)
      throws IOException {
    if (copy != null || version.size() > CHECK_FIRST_BYTES) {
      requireUnchanged(fits(file.stat(traits)));
    }
    boolean finished;
    try (InputStream in = file.read()) {
      finished = readBlocks(in, maxBytes, copy, isWanted);
    } catch (IOException e) {
      // A change can show as any error, such as a share's stale handle.
      requireUnchanged(version.sameVersion(file.stat(traits)));
      throw e;
    }
    Metadata now = file.stat(traits);
    requireUnchanged(fits(now));
    if (!finished) {
      return Optional.empty();
    }
    String hash = HexFormat.of().formatHex(digest.digest());
    requireUnchanged(version.sameVersion(now) || hash.equals(hashIfTouched));
    return Optional.of(hash);
  }

  /** It stops at the known size, or a file that grows faster than it is read would never end. */
  private boolean readBlocks(
      InputStream in, long maxBytes, @Nullable OutputStream copy, BooleanSupplier isWanted)
      throws IOException {
    long start = done;
    if (start > 0 && in.skip(start) < start) {
      throw new EOFException();
    }
    byte[] buffer = BUFFER.get();
    for (long at = start; at < version.size(); done = at) {
      if (at - start >= maxBytes) {
        return false;
      }
      int count = in.read(buffer, 0, (int) Math.min(buffer.length, version.size() - at));
      if (!isWanted.getAsBoolean()) {
        throw new InterruptedIOException();
      } else if (count < 0) {
        break;
      }
      digest.update(buffer, 0, count);
      if (copy != null) {
        copy.write(buffer, 0, count);
      }
      at += count;
    }
    return true;
  }

  public static void requireUnchanged(boolean unchanged) throws NoSuchFileException {
    if (!unchanged) {
      throw new NoSuchFileException(null, null, "changed while it was read");
    }
  }
}
