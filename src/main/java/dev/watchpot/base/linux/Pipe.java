package dev.watchpot.base.linux;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;

/** Our end of a pipe to a child. Closing it frees a thread that is waiting on it. */
final class Pipe implements Closeable {
  private static final int TIMEOUT_MILLIS = 100;

  /** What a pipe that polls as writable is sure to take without blocking. */
  private static final int PIPE_BUF = 4096;

  private final int fd;
  private final Object inUse = new Object();
  private final AtomicBoolean closed = new AtomicBoolean();

  Pipe(int fd) {
    this.fd = fd;
  }

  InputStream reader() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        byte[] chunk = new byte[length];
        int count = transfer(Libc.POLLIN, () -> Libc.read(fd, chunk, length));
        System.arraycopy(chunk, 0, into, offset, count);
        return count == 0 && length > 0 ? -1 : count;
      }

      @Override
      public void close() {
        Pipe.this.close();
      }
    };
  }

  OutputStream writer() {
    return new OutputStream() {
      @Override
      public void write(int one) throws IOException {
        write(new byte[] {(byte) one}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int at = offset; at < offset + length; ) {
          byte[] chunk = Arrays.copyOfRange(bytes, at, Math.min(at + PIPE_BUF, offset + length));
          at += transfer(Libc.POLLOUT, () -> Libc.write(fd, chunk, chunk.length));
        }
      }

      @Override
      public void close() {
        Pipe.this.close();
      }
    };
  }

  private int transfer(int readiness, LongSupplier call) throws IOException {
    synchronized (inUse) {
      while (!closed.get()) {
        if (Libc.ready(fd, readiness, TIMEOUT_MILLIS)) {
          return Libc.check(call.getAsLong());
        }
      }
    }
    throw new IOException("the pipe is closed");
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      // The number may be handed out again at once, so no call may still be using it.
      synchronized (inUse) {
        Libc.close(fd);
      }
    }
  }
}
