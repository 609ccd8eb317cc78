package dev.watchpot.watch.scan;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Event;
import dev.watchpot.base.linux.Descriptor;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.LinkTarget;
import dev.watchpot.watch.snapshot.MountPoint;
import dev.watchpot.watch.snapshot.NameList;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Finds the names in folders that may matter, and knows when the last listing still holds. */
final class Lister {
  /** Longer than any local file system's tick. */
  static final int STAMP_SECONDS = 3;

  /** To list a folder of this size takes about as long as the rest of a hint's handling. */
  private static final int WIDE_FOLDER = 2_000;

  /**
   * Marks the stamps that this lister made. It is an object of its own, so that snapshots do not
   * keep the lister alive.
   */
  private final Folder.Trusted identity = new Folder.Trusted();

  private final boolean exactStamps;
  private final Hints hints;

  private final Timekeeper time;

  Lister(Source source, Hints hints, Timekeeper time) {
    this.time = time;
    exactStamps = source.isNative();
    this.hints = hints;
  }

  Folder.Stamp stamp(Location location, Source.Node node, WorkerPool.Worker worker)
      throws IOException {
    worker.at(location);
    return new Folder.Stamp(identity, node.stat(location.traits()));
  }

  /** Returns whether this lister has stamped the folder, and so also asked for its hints. */
  boolean hasListed(Folder folder) {
    Folder.Stamp stamp = folder.stamp();
    return stamp != null && stamp.trust().equals(identity);
  }

  /**
   * Returns whether the hinted names can stand for a listing. They do where that saves much time.
   */
  boolean goesByHints(Location location, Folder old) {
    return old.size() >= WIDE_FOLDER
        && hints.areComplete()
        && location.traits().has(Trait.FOLDER_STAMPS);
  }

  /** Keeps a stamp, if it was old enough at {@code began} that a new name would have moved it. */
  void remember(Folder folder, Folder.Stamp stamp, Location location, Instant began) {
    Folder.Stamp known = folder.stamp();
    if (stamp.equals(known) || !exactStamps) {
      return;
    }
    if (!location.traits().has(Trait.CACHED_LISTINGS)) {
      folder.stamp(
          location.traits().has(Trait.FOLDER_STAMPS)
                  && stamp.ctime() < began.getEpochSecond() - STAMP_SECONDS
              ? stamp
              : null);
    } else if (known == null
        || !(known.trust() instanceof Folder.Young young)
        || !known.equals(stamp.with(young))) {
      // A server's clock is unknown, so its stamps age by ours.
      folder.stamp(stamp.with(new Folder.Young(time.now())));
    } else if (young.since().plusSeconds(STAMP_SECONDS).isBefore(began)) {
      folder.stamp(stamp);
    }
  }

  /** Lists a folder. It allocates nothing for the names that {@code old} has. */
  NameList list(Location location, Source.Node node, Folder old, WorkerPool.Worker worker)
      throws IOException {
    // This comes first, or a change could fall between the listing and the listening.
    hints.cover(location.path(), node.alias());
    // Under other rules, each name has to be matched against the patterns again.
    NameList known = old.scope().sameAs(location.scope()) ? old.names() : NameList.EMPTY;
    boolean allMatter =
        location.real().equals(location.path()) && location.place().reportsEveryFile();
    var found = new BitSet();
    List<byte[]> added = new ArrayList<>();
    Descriptor.NameSink sink =
        (name, length, mayBeFolder) -> {
          worker.at(location);
          int index = known.indexOf(name, length);
          if (index >= 0) {
            found.set(index);
          } else if (allMatter
              || matters(
                  location,
                  Names.decode(name, 0, length),
                  mayBeFolder ? Event.Kind.DIRECTORY : Event.Kind.FILE)) {
            added.add(Arrays.copyOf(name, length));
          }
        };
    if (location.traits().has(Trait.CACHED_LISTINGS)) {
      refresh(location, node, old);
    }
    if (location.isListed()) {
      node.list(sink);
      if (found.cardinality() < known.size()) {
        // A listing may skip a name that is being replaced, so ask twice before calling it gone.
        node.list(sink);
      }
    }
    for (String watched : location.scope().watchedNamesIn(location.path())) {
      byte[] name = Names.encode(watched);
      sink.accept(name, name.length, true);
    }
    if (!known.equals(old.names()) || found.cardinality() < known.size()) {
      offerAutomounts(location, old, sink);
    }
    found.flip(0, known.size());
    return known.edited(added, found);
  }

  /**
   * Drops the listing that the kernel has cached of a share. The kernel would keep it if a name
   * came within the same clock tick as the one before, since the folder's times are then the same.
   */
  private static void refresh(Location location, Source.Node node, Folder old) throws IOException {
    if (location.isListed()) {
      node.dropCachedListing();
    } else if (old.size() < location.scope().watchedNamesIn(location.path()).size()
        && isYoung(old)) {
      try {
        // The kernel also remembers that a name was missing, until a listing shows it.
        node.dropCachedListing();
        node.list((name, length, mayBeFolder) -> {});
      } catch (AccessDeniedException e) {
        // A folder on the way to a watched path need not be readable.
      }
    }
  }

  private static boolean isYoung(Folder folder) {
    return folder.stamp() != null && requireNonNull(folder.stamp()).trust() instanceof Folder.Young;
  }

  /** An automounter removes the folder with the mount, and that is no deletion. */
  private static void offerAutomounts(Location location, Folder old, Descriptor.NameSink sink) {
    for (int i = 0; i < old.size(); i++) {
      LinkTarget target = old.target(i);
      if (location.traits().has(Trait.AUTOMOUNTS)
          || (target != null && target.mount().kind() == MountPoint.Kind.AUTOMOUNTED)) {
        byte[] name = Names.encode(old.names().name(i));
        sink.accept(name, name.length, true);
      }
    }
  }

  static boolean matters(Location location, String name, Event.Kind possibly) {
    Scope.Place place = location.place();
    return (place.flags(name, Event.Kind.FILE) != 0
            || (possibly != Event.Kind.FILE && place.flags(name, possibly) != 0))
        && (location.real().equals(location.path())
            || !location.scope().isOwn(Pathnames.child(location.real(), name)));
  }
}
