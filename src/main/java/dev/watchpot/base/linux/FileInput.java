package dev.watchpot.base.linux;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * An open file's bytes. Unlike Java's own streams, it can leave the file's atime and the page cache
 * alone. What is not cached is fetched in large chunks, into memory of its own.
 */
final class FileInput extends InputStream {
  private static final int BLOCK = 4_096;

  /** The largest unit of the cache. One that is read in parts is fetched again for each. */
  private static final int CHUNK = 2 << 20;

  /**
   * A caller that asks for less than this probably wants only a small part, so no whole chunk is
   * fetched.
   */
  private static final int BULK = 32 << 10;

  private final int fd;
  private @Nullable PageCache cache;
  private @Nullable Memory chunk;
  private long chunkStart;
  private long chunkEnd;
  private long uncachedUntil;
  private long position;
  private boolean closed;

  /** Without {@code cache}, it reads in the ordinary way. */
  FileInput(int fd, @Nullable PageCache cache) {
    this.fd = fd;
    this.cache = cache;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    int most = Math.min(length, NativeBuffer.SIZE);
    NativeBuffer buffer = NativeBuffer.own();
    long count = cache == null || isInChunk() ? 0 : readOrFetch(cache, buffer, most);
    if (chunk != null && isInChunk()) {
      count = Math.min(most, chunkEnd - position);
      chunk.read(padding(chunk) + position - chunkStart, into, offset, (int) count);
    } else {
      // Only an ordinary read is trusted to tell an error, or the end of the file.
      count = count > 0 ? count : Libc.check(Libc.pread(fd, buffer.address(), most, position));
      buffer.bytes().get(0, into, offset, (int) count);
    }
    position += count;
    return count == 0 ? -1 : (int) count;
  }

  /** Returns how many cached bytes it has read into the buffer. If none, it fetches a chunk. */
  private long readOrFetch(PageCache pages, NativeBuffer buffer, int length) {
    int wanted = length < BULK ? length : PageCache.STRETCH;
    if (position >= uncachedUntil) {
      long count = pages.readCached(buffer.address(), length, position, wanted);
      if (count >= 0) {
        return count;
      }
      uncachedUntil = position + wanted;
    }
    fetch(pages, Math.min(position + wanted, pages.fileSize()));
    return 0;
  }

  private void fetch(PageCache pages, long until) {
    if (until <= position) {
      return;
    }
    chunkStart = position & -BLOCK;
    long length = Math.min((until + BLOCK - 1) & -BLOCK, (position + CHUNK) & -CHUNK) - chunkStart;
    if (chunk == null || chunk.size() < length + BLOCK) {
      freeChunk();
      chunk = new Memory(length + BLOCK);
      // btrfs goes through the cache to fill memory that was never touched.
      chunk.clear();
    }
    long count =
        pages.readPast(Pointer.nativeValue(chunk) + padding(chunk), (int) length, chunkStart);
    chunkEnd = chunkStart + count;
    if (count < 0) {
      cache = null;
    }
  }

  private void freeChunk() {
    if (chunk != null) {
      chunk.close();
      chunk = null;
    }
  }

  private boolean isInChunk() {
    return chunkStart <= position && position < chunkEnd;
  }

  private static long padding(Memory memory) {
    return -Pointer.nativeValue(memory) & (BLOCK - 1);
  }

  @Override
  public long skip(long count) {
    position += count;
    return count;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      Libc.close(fd);
      freeChunk();
    }
  }
}
