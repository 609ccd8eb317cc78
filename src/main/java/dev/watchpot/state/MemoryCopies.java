package dev.watchpot.state;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.watch.snapshot.Copies;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Copies on the heap, up to a limit. What does not fit is not kept. */
public final class MemoryCopies implements Copies {
  private static final long LIMIT = Math.min(64L << 20, Runtime.getRuntime().maxMemory() / 4);

  /** About what the path, the hash and the maps take for one copy. */
  private static final int OVERHEAD = 400;

  final Map<String, Map<String, byte[]>> versions = new HashMap<>();

  @GuardedBy("this")
  private long bytes;

  @Override
  public synchronized void put(String path, String sha256, byte[] content) {
    if (bytes + content.length + OVERHEAD <= LIMIT
        && versions.computeIfAbsent(path, unused -> new HashMap<>(2)).putIfAbsent(sha256, content)
            == null) {
      bytes += content.length + OVERHEAD;
    }
  }

  @Override
  public synchronized Optional<byte[]> get(String path, String sha256) {
    return Optional.ofNullable(versions.getOrDefault(path, Map.of()).get(sha256));
  }

  @Override
  public synchronized void keepOnly(String path, @Nullable String sha256) {
    Map<String, byte[]> known = versions.remove(path);
    if (known != null) {
      known.values().forEach(content -> bytes -= content.length + OVERHEAD);
      byte[] kept = known.get(sha256);
      if (sha256 != null && kept != null) {
        put(path, sha256, kept);
      }
    }
  }

  synchronized long bytes() {
    return bytes;
  }
}
