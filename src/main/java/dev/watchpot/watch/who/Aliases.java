package dev.watchpot.watch.who;

import dev.watchpot.base.linux.Fanotify;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Finds out when a notice's name is not the only one of its file, or is no longer its name. */
final class Aliases {
  private static final int MAX_KNOWN = 20_000;

  /** By a file's handle, the name under which it was last changed. */
  private final Map<String, Fanotify.Name> usedNames = latest();

  /** The file that each name was last given to. */
  private final Map<Fanotify.Name, String> holders = latest();

  /** Returns the name under which a notice's file was changed before, if that is another. */
  Optional<Fanotify.Name> note(Fanotify.Notice notice, Fanotify.Name name) {
    String file = notice.entry();
    if (file == null || notice.isOfFolder()) {
      return Optional.empty();
    }
    if (notice.isMove() || notice.has(Fanotify.CREATE)) {
      holders.put(name, file);
    }
    if (notice.from() != null) {
      usedNames.replace(file, notice.from(), name);
    }
    return notice.has(Fanotify.MODIFY | Fanotify.ATTRIB | Fanotify.CLOSE_WRITE)
        ? Optional.ofNullable(usedNames.put(file, name)).filter(used -> !used.equals(name))
        : Optional.empty();
  }

  /** Returns whether the notice is of a file that is still open, while another has its name. */
  boolean isReplaced(Fanotify.Notice notice, Fanotify.Name name) {
    String file = notice.entry();
    return file != null && !notice.isOfFolder() && !holders.getOrDefault(name, file).equals(file);
  }

  void clear() {
    usedNames.clear();
    holders.clear();
  }

  private static <K, V> Map<K, V> latest() {
    return new LinkedHashMap<>(16, 0.75f, true) {
      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > MAX_KNOWN;
      }
    };
  }
}
