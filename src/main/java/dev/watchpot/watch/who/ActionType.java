package dev.watchpot.watch.who;

import dev.watchpot.base.linux.Fanotify;
import java.util.EnumSet;
import java.util.Set;

/** What a process did to a path. */
enum ActionType {
  /** It created or deleted the entry. */
  NAME,
  MOVE,
  WRITE,
  ATTRIBUTES,
  /** It closed a file that was open for writing. A write through mmap leaves no other sign. */
  CLOSE,
  /** Someone may have changed the entry in a way that no notice ties to this path. */
  UNSEEN;

  static Set<ActionType> of(Fanotify.Notice notice) {
    Set<ActionType> types = EnumSet.noneOf(ActionType.class);
    for (ActionType type : values()) {
      if (type.isToldBy(notice)) {
        types.add(type);
      }
    }
    return types;
  }

  private boolean isToldBy(Fanotify.Notice notice) {
    return switch (this) {
      case NAME -> notice.has(Fanotify.CREATE | Fanotify.DELETE);
      case MOVE -> notice.isMove();
      case WRITE -> notice.has(Fanotify.MODIFY);
      case ATTRIBUTES -> notice.has(Fanotify.ATTRIB);
      case CLOSE -> notice.has(Fanotify.CLOSE_WRITE);
      case UNSEEN -> false;
    };
  }
}
