package dev.watchpot.watch.packages;

import dev.watchpot.base.linux.FastSha256;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.fs.VerifiedRead;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Hashes files on a watch's workers, and remembers each version's hash. */
final class Digests {
  /** The watch waits while a file is read. */
  private static final long MAX_BYTES = 4L << 30;

  private static final int BATCH = 32;
  private static final String SHA256 = "SHA-256";

  /** A version of a file, and the kind of hash. */
  record Version(String path, Metadata meta, String algorithm) {}

  private final Source source;
  private final WorkerPool workers;

  private Map<Version, String> known = new ConcurrentHashMap<>();

  Digests(Source source, WorkerPool workers) {
    this.source = source;
    this.workers = workers;
  }

  /** Returns a file's hash of this kind, if it is at hand. */
  @Nullable String of(String path, Entry file, String algorithm) {
    if (!file.meta().is(Metadata.FILE)) {
      return null;
    }
    return algorithm.equals(SHA256) && file.value() != null
        ? file.value()
        : known.get(new Version(path, file.meta(), algorithm));
  }

  /** Hashes the files that are still these very versions. */
  void read(Set<Version> versions) throws InterruptedException {
    if (versions.isEmpty()) {
      return;
    }
    WorkerPool.Hangs hangs = workers.hangs();
    List<Version> all =
        versions.stream()
            .filter(
                one ->
                    one.meta().size() <= MAX_BYTES
                        && !Pathnames.withinAny(one.path(), hangs.paths()))
            .toList();
    MountTable mounts = source.mounts();
    WorkerPool.Jobs jobs = workers.new Jobs();
    Map<Version, String> results = known;
    for (int from = 0; from < all.size(); from += BATCH) {
      List<Version> some = all.subList(from, Math.min(all.size(), from + BATCH));
      jobs.add(
          mounts.holding(some.get(0).path()).traits(),
          worker -> {
            for (Version one : some) {
              BooleanSupplier isWanted =
                  () -> {
                    worker.at(one::path);
                    return !jobs.isAbandoned();
                  };
              if (isWanted.getAsBoolean()) {
                hash(one, mounts.holding(one.path()).traits(), isWanted)
                    .ifPresent(hash -> results.put(one, hash));
              }
            }
          });
    }
    jobs.run();
  }

  int size() {
    return known.size();
  }

  void forget() {
    known = new ConcurrentHashMap<>();
  }

  private Optional<String> hash(Version version, Traits traits, BooleanSupplier isWanted) {
    try (Source.Node file = source.open(version.path())) {

      MessageDigest digest =
          version.algorithm().equals(SHA256)
              ? FastSha256.start()
              : MessageDigest.getInstance(version.algorithm());
      return Optional.of(
          new VerifiedRead(version.meta(), traits, digest, null).readAll(file, null, isWanted));
    } catch (IOException | NoSuchAlgorithmException e) {
      return Optional.empty();
    }
  }
}
