package dev.watchpot.watch.who;

import dev.watchpot.api.Author;
import java.io.Closeable;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A source of writes: the kernel itself, or the helper service. */
interface Feed extends Closeable {
  /**
   * A process has changed a path, which has no links in it.
   *
   * @param from where a renamed entry was
   * @param author null if not even the process's number is known
   * @param readAt when the notice was read, on the monotonic clock
   * @param version the state of the path just after that
   */
  record Write(
      String path,
      @Nullable String from,
      Set<ActionType> types,
      @Nullable Author author,
      long readAt,
      FileVersion version) {}

  /** Hears of writes, on the feed's own thread. */
  interface Sink {
    void accept(Write write);

    /** Hears that some writes will never be told. */
    void lose();
  }

  /** Asks to hear of all at and below these paths. It holds after the next {@link #catchUp}. */
  void cover(Set<String> roots);

  /**
   * Waits until the sink has heard of every write so far, and returns whether it has. With a
   * timeout of zero, it only sends the request.
   */
  boolean catchUp(Duration timeout) throws InterruptedException;

  boolean isOpen();

  /** Returns false after a {@link #catchUp} has timed out, until that is answered. */
  boolean isUpToDate();

  /** Returns why the writers of some paths cannot be known. */
  Optional<WhoProblem> problem();
}
