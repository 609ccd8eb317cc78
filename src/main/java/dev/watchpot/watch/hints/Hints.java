package dev.watchpot.watch.hints;

import dev.watchpot.api.Watch;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import java.util.Optional;
import java.util.Set;

/**
 * What the kernel tells one watch: which paths deserve a look, and which files are being written.
 * Each method's default is to know nothing.
 */
public interface Hints extends AutoCloseable {
  Hints NONE = new Hints() {};

  /**
   * Starts the hints of a watch that wants them. Another thread runs {@code onHint} when some have
   * come.
   */
  interface Opener {
    Hints open(Watch watch, Scope scope, Source source, Runnable onHint);
  }

  /**
   * Asks to hear of the folder that is watched as {@code path}, which the kernel knows as {@code
   * alias}.
   */
  default void cover(String path, String alias) {}

  /** Asks to hear of the file that a followed link leads to. */
  default void coverLink(String path, String target) {}

  /** Stops listening to the folders and links that a snapshot no longer has. */
  default void release(Folder old, Folder now) {}

  /** Returns whether every change in a covered folder on a local disk leads to a hint. */
  default boolean areComplete() {
    return false;
  }

  /** Returns whether a folder has ever been refused for lack of inotify watches. */
  default boolean ranOut() {
    return false;
  }

  /** Returns whether an unmount has ended some of the listening since the last call. */
  default boolean takeLoss() {
    return false;
  }

  /** Fetches the notices that the kernel has queued up to this moment. */
  default void catchUp() {}

  /** Returns the hinted paths since the last call, or nothing if there were too many to keep. */
  default Optional<Set<String>> take() {
    return Optional.of(Set.of());
  }

  /** Returns whether the notices so far show a write to this file, and no close. */
  default boolean isOpen(String path) {
    return false;
  }

  @Override
  default void close() {}
}
