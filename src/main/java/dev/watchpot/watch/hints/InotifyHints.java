package dev.watchpot.watch.hints;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.linux.Inotify;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Hints from inotify. */
public final class InotifyHints implements Hints {
  private static final InotifyWarnings WARNINGS = new InotifyWarnings(Timekeeper.system());

  private static final int MAX_PATHS = 100_000;

  private final Watch watch;

  @GuardedBy("inotify")
  private final OpenFiles openFiles = new OpenFiles();

  private final Scope scope;
  private final SharedInotify inotify;
  private final Runnable onHint;

  @GuardedBy("inotify")
  private final Map<String, Integer> numbers = new HashMap<>();

  /** Links, bind mounts and moves give one folder several paths. */
  @GuardedBy("inotify")
  private final Map<Integer, List<String>> paths = new HashMap<>();

  /** For folders that only lead to watched paths, the names that do. */
  @GuardedBy("inotify")
  private final Map<String, Set<String>> watchedNames = new HashMap<>();

  /** The followed links whose targets are files, and are watched by themselves. */
  private final Set<String> links = ConcurrentHashMap.newKeySet();

  @GuardedBy("inotify")
  private Set<String> hinted = new HashSet<>();

  @GuardedBy("inotify")
  private boolean lost;

  @GuardedBy("inotify")
  private boolean overflowed;

  @GuardedBy("inotify")
  private boolean woken;

  private final AtomicBoolean ranOut = new AtomicBoolean();
  private volatile boolean closed;

  private InotifyHints(Watch watch, Scope scope, SharedInotify inotify, Runnable onHint) {
    this.watch = watch;
    this.scope = scope;
    this.inotify = inotify;
    this.onHint = onHint;
  }

  public static Hints open(Watch watch, Scope scope, Source source, Runnable onHint) {
    if (!source.files().equals(FileSystems.getDefault()) || Linux.obstacle().isPresent()) {
      WARNINGS.add(watch, "there is no inotify here, so " + loss(watch));
      return NONE;
    }
    try {
      return new InotifyHints(watch, scope, SharedInotify.join(), onHint);
    } catch (IOException e) {
      WARNINGS.add(
          watch,
          "inotify is not to be had (%s), so %s; raise the sysctl fs.inotify.max_user_instances"
              .formatted(Words.reason(e), loss(watch)));
      return NONE;
    }
  }

  @Override
  public void cover(String path, String alias) {
    try {
      if (!closed) {
        inotify.add(
            alias,
            Inotify.CHANGES | (watch.waitForClose() ? Inotify.OPEN | Inotify.CLOSE_READ : 0),
            number -> remember(path, number));
      }
    } catch (IOException e) {
      // Any other failure means that the folder is unreadable, and the sweep reports that.
      if (Errno.NO_SPACE.is(e) && !ranOut.getAndSet(true)) {
        WARNINGS.add(
            watch,
            "out of inotify watches, so in some folders %s; raise the sysctl fs.inotify.max_user_watches"
                .formatted(loss(watch)));
      }
    }
  }

  @Override
  public boolean ranOut() {
    return ranOut.get();
  }

  @Override
  public void coverLink(String path, String target) {
    links.add(path);
    cover(path, target);
  }

  @Override
  public boolean takeLoss() {
    synchronized (inotify) {
      boolean any = lost;
      lost = false;
      return any;
    }
  }

  @Override
  public void release(Folder old, Folder now) {
    for (String link : old.equals(now) ? Set.<String>of() : links) {
      Entry entry = now.find(link).filter(found -> found.target() != null).orElse(null);
      if (entry == null || entry.isFolder()) {
        links.remove(link);
      }
      if (entry == null) {
        forget(link);
      }
    }
    for (Trees.Versions folder : Trees.changedFolders(old, now)) {
      if (folder.after() == null && !links.contains(folder.path())) {
        forget(folder.path());
      }
    }
  }

  @Override
  public Optional<Set<String>> take() {
    synchronized (inotify) {
      Optional<Set<String>> taken = overflowed ? Optional.empty() : Optional.of(hinted);
      hinted = new HashSet<>();
      overflowed = false;
      woken = false;
      return taken;
    }
  }

  @Override
  public void close() {
    synchronized (inotify) {
      if (!closed) {
        closed = true;
        inotify.leave();
        List.copyOf(numbers.keySet()).forEach(this::forget);
      }
    }
  }

  private void remember(String path, int number) {
    synchronized (inotify) {
      if (!Objects.equals(numbers.get(path), number)) {
        forget(path);
        numbers.put(path, number);
        if (!paths.containsKey(number)) {
          inotify.keep(number, this);
        }
        paths.computeIfAbsent(number, unused -> new ArrayList<>(1)).add(path);
      }
      if (closed) {
        forget(path);
      }
    }
  }

  private void forget(String path) {
    synchronized (inotify) {
      watchedNames.remove(path);
      Integer number = numbers.remove(path);
      List<String> sharers = number == null ? null : paths.get(number);
      if (number != null && sharers != null && sharers.remove(path) && sharers.isEmpty()) {
        paths.remove(number);
        inotify.drop(number, this);
      }
    }
  }

  private static String loss(Watch watch) {
    return Stream.of(
            watch.instant() ? "instant is off and sweeps alone find changes" : "",
            watch.waitForClose() ? "closes cannot be seen and settle alone decides" : "")
        .filter(loss -> !loss.isEmpty())
        .collect(joining(", and "));
  }

  /** Wakes the monitor, unless it has been woken already and has not taken its hints yet. */
  void wake() {
    synchronized (inotify) {
      if (!woken) {
        woken = true;
        onHint.run();
      }
    }
  }

  @Override
  public void catchUp() {
    inotify.drain();
  }

  @Override
  public boolean areComplete() {
    return watch.instant() && !ranOut.get();
  }

  @Override
  public boolean isOpen(String path) {
    synchronized (inotify) {
      return openFiles.isOpen(
          numbers.getOrDefault(Pathnames.parent(path), 0), Pathnames.name(path));
    }
  }

  /** Returns whether the notice calls for a look at once. */
  boolean note(Inotify.Notice notice) {
    synchronized (inotify) {
      if (watch.waitForClose()) {
        openFiles.note(notice);
      }
      lost |= notice.isUnmount();
      if (!watch.instant() || notice.has(Inotify.OPEN | Inotify.CLOSE_READ)) {
        return false;
      }
      overflowed |= notice.watch() == Inotify.OVERFLOW || hinted.size() > MAX_PATHS;
      boolean any = overflowed;
      for (String path :
          overflowed ? List.<String>of() : paths.getOrDefault(notice.watch(), List.of())) {
        if (isBeside(path, notice.name())) {
          continue;
        }
        String entry = notice.name().isEmpty() ? path : Pathnames.child(path, notice.name());
        if (notice.name().isEmpty() || hinted.contains(entry) || matters(path, notice.name())) {
          hinted.add(entry);
          any = true;
        }
      }
      return any;
    }
  }

  /** All watches hear of a busy folder above them, so this has to be quick. */
  @GuardedBy("inotify")
  private boolean isBeside(String folder, String name) {
    Set<String> names = watchedNames.get(folder);
    return names != null && !name.isEmpty() && !names.contains(name);
  }

  @GuardedBy("inotify")
  private boolean matters(String folder, String name) {
    Scope.Place place = scope.place(folder);
    if (!place.isListed()) {
      watchedNames.put(folder, Set.copyOf(scope.watchedNamesIn(folder)));
    }
    return place.flags(name, Event.Kind.DIRECTORY) != 0 || place.flags(name, Event.Kind.FILE) != 0;
  }
}
