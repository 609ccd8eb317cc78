package dev.watchpot.watch.packages;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** A set of places, in eight bytes each: it keeps only their hashes. */
final class PathHashes {
  static final PathHashes NONE = new PathHashes(new long[0]);
  private final long[] sorted;

  private PathHashes(long[] sorted) {
    this.sorted = sorted;
  }

  static PathHashes of(LongStream.Builder hashes) {
    long[] all = hashes.build().toArray();
    Arrays.sort(all);
    return new PathHashes(all);
  }

  static long hash(String text) {
    long hash = 0;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash + text.charAt(i) + 1) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }

  static PathHashes read(DataInputStream in) throws IOException {
    int size = in.readInt();
    // This takes no more memory than the stream has bytes, whatever a damaged size says.
    byte[] bytes = in.readNBytes(Math.max(0, size * Long.BYTES));
    long[] sorted = new long[bytes.length / Long.BYTES];
    ByteBuffer.wrap(bytes).asLongBuffer().get(sorted);
    return new PathHashes(sorted);
  }

  void write(DataOutputStream out) throws IOException {
    out.writeInt(sorted.length);
    for (long hash : sorted) {
      out.writeLong(hash);
    }
  }

  int size() {
    return sorted.length;
  }

  PathHashes without(PathHashes other) {
    return new PathHashes(
        Arrays.stream(sorted)
            .filter(hash -> Arrays.binarySearch(other.sorted, hash) < 0)
            .toArray());
  }

  /** Gives the hashes that both have. */
  void shared(PathHashes other, LongConsumer sink) {
    if (other.size() < size()) {
      other.shared(this, sink);
      return;
    }
    for (long hash : sorted) {
      if (Arrays.binarySearch(other.sorted, hash) >= 0) {
        sink.accept(hash);
      }
    }
  }

  boolean has(long hash) {
    return Arrays.binarySearch(sorted, hash) >= 0;
  }
}
