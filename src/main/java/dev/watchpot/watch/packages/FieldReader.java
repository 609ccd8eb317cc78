package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Names;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** The texts in a stream, each ended by one byte. They keep bytes that are not UTF-8. */
final class FieldReader {
  private static final int LONGEST = 1 << 20;
  private final InputStream in;
  private final char end;
  private byte[] buffer;
  private int from;
  private int to;

  FieldReader(InputStream in, char end, int bufferSize) {
    this.in = in;
    this.end = end;
    buffer = new byte[bufferSize];
  }

  boolean hasNext() throws IOException {
    return from < to || fill();
  }

  String next() throws IOException {
    for (int length = 0; length < LONGEST; length++) {
      if (from + length == to && !fill()) {
        break;
      }
      if (buffer[from + length] == end) {
        String text = Names.decode(buffer, from, from + length);
        from += length + 1;
        return text;
      }
    }
    throw new EOFException("a text has no end");
  }

  private boolean fill() throws IOException {
    System.arraycopy(buffer, from, buffer, 0, to - from);
    to -= from;
    from = 0;
    buffer = to == buffer.length ? Arrays.copyOf(buffer, 2 * to) : buffer;
    int count = in.read(buffer, to, buffer.length - to);
    to += Math.max(0, count);
    return count > 0;
  }
}
