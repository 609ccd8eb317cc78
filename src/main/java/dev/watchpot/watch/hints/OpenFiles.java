package dev.watchpot.watch.hints;

import dev.watchpot.base.linux.Inotify;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The files that inotify has shown being written, and not yet closed. For one thread at a time. */
final class OpenFiles {
  private static final int MAX_KNOWN = 100_000;

  private enum Phase {
    /** Nobody has written to it yet. */
    NEW,
    WRITTEN,
    CLOSED
  }

  /** Only a new file's opens are counted. */
  private record State(Phase phase, int opens) {
    static final State CREATED = new State(Phase.NEW, 0);
    static final State WRITTEN = new State(Phase.WRITTEN, 0);
    static final State CLOSED = new State(Phase.CLOSED, 0);

    boolean isOpen() {
      return phase == Phase.WRITTEN || opens > 0;
    }
  }

  /** By the folder's watch, which a rename of the folder does not change. */
  private record Name(int watch, String name) {}

  private final Map<Name, State> states = new LinkedHashMap<>();
  private int movingCookie;
  private @Nullable State moving;

  void note(Inotify.Notice notice) {
    var name = new Name(notice.watch(), notice.name());
    if (notice.watch() == Inotify.OVERFLOW) {
      // A close may be among the lost notices, and a file would then count as open for ever.
      states.clear();
    } else if (notice.has(Inotify.MOVED_FROM | Inotify.DELETE)) {
      movingCookie = notice.cookie();
      moving = states.remove(name);
    } else if (!notice.has(Inotify.OF_FOLDER)) {
      states.compute(name, (same, state) -> next(state, notice));
    }
    if (states.size() > MAX_KNOWN) {
      states.remove(states.keySet().iterator().next());
    }
  }

  boolean isOpen(int watch, String name) {
    return states.getOrDefault(new Name(watch, name), State.CLOSED).isOpen();
  }

  /**
   * A hard link is created without an open, and setting the mtime looks like a write without one.
   * So neither may make a file count as open.
   */
  private @Nullable State next(@Nullable State state, Inotify.Notice notice) {
    if (notice.has(Inotify.MOVED_TO)) {
      return notice.cookie() == movingCookie ? moving : null;
    } else if (notice.has(Inotify.CREATE | Inotify.CLOSE_WRITE)) {
      return notice.has(Inotify.CREATE) ? State.CREATED : State.CLOSED;
    } else if (notice.has(Inotify.MODIFY)) {
      return state != null && !state.isOpen() ? state : State.WRITTEN;
    } else if (state == null) {
      return null;
    }
    int opened = notice.has(Inotify.OPEN) ? 1 : notice.has(Inotify.CLOSE_READ) ? -1 : 0;
    return switch (state.phase()) {
      case NEW -> new State(Phase.NEW, Math.max(0, state.opens() + opened));
      case WRITTEN -> state;
      case CLOSED -> opened > 0 ? null : state;
    };
  }
}
