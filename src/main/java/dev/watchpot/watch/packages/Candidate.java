package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An entry that a package's script may have made or removed.
 *
 * @param now null if it is gone
 */
record Candidate(String place, @Nullable Entry before, @Nullable Entry now, Installation system) {
  private static final int EXECUTABLE = 0111;

  boolean isGone() {
    return now == null;
  }

  /** Returns the entry as it is, or as it last was. */
  Metadata meta() {
    return latest().meta();
  }

  boolean isDataFile() {
    return meta().is(Metadata.FILE) && (meta().mode() & EXECUTABLE) == 0;
  }

  /**
   * Returns the place that a link names. The folders on the way are resolved, but not the last
   * name.
   */
  Optional<String> target() {
    return Optional.ofNullable(latest().value())
        .filter(any -> meta().is(Metadata.LINK))
        .map(text -> text.startsWith("/") ? text : Pathnames.child(Pathnames.parent(place), text))
        .map(
            path ->
                PackageRoot.follow(
                    Pathnames.child(system.root().resolve(Pathnames.parent(path)), "."),
                    Pathnames.name(path)));
  }

  /** Returns the place that a link leads to in the end. */
  Optional<String> destination() {
    return target().map(system.root()::resolve);
  }

  /** Returns the file's content, or throws if that has changed since the event's version. */
  byte[] content() throws IOException {
    byte[] bytes = DatabaseFiles.bytes(system.root().file(place));
    String hash = latest().value();
    if (hash != null
        ? !hash.equals(Sha256.of(bytes))
        : system.ctimeMillis(place) != meta().ctimeMillis()) {
      throw new IOException(place + " has changed again");
    }
    return bytes;
  }

  private Entry latest() {
    return requireNonNull(now == null ? before : now);
  }
}
