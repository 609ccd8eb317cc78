package dev.watchpot.watch.scan;

import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.LinkTarget;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.MountPoint;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Tells an outage from a deletion, by the mount table that one walk began with. */
final class MountCheck {
  private final Source source;
  private final MountTable mounts;
  private final Set<String> reliedOn = ConcurrentHashMap.newKeySet();
  private final Map<String, Long> bare = new ConcurrentHashMap<>();

  MountCheck(Source source) {
    this.source = source;
    mounts = source.mounts();
  }

  MountTable mounts() {
    return mounts;
  }

  /** Returns whether a mount that the walk has relied on has come or gone since. */
  boolean isOutdated() {
    MountTable now = reliedOn.isEmpty() ? mounts : source.mounts();
    return reliedOn.stream().anyMatch(point -> !Objects.equals(now.at(point), mounts.at(point)));
  }

  /** Returns the mount points that lack their mount, each with its mtime in milliseconds. */
  Map<String, Long> bareFolders() {
    return bare;
  }

  void relyOn(@Nullable LinkTarget target) {
    if (target != null) {
      reliedOn.add(target.mount().path());
    }
  }

  void noteBare(Location folder, String real, Metadata meta) {
    if (!awaitsAutomount(folder, real)) {
      bare.put(real, meta.mtimeMillis());
    }
  }

  /** Returns whether to enter {@code real}, an entry of {@code folder}, would mount something. */
  boolean awaitsAutomount(Location folder, String real) {
    MountTable.Mount mount = mounts.at(real);
    boolean awaits =
        mount == null
            ? folder.traits().has(Trait.AUTOMOUNTS) && !mounts.anyBelow(real)
            : mount.trigger();
    if (awaits) {
      reliedOn.add(real);
    }
    return awaits;
  }

  /** An unmounted share looks like an empty folder; only the mount table tells them apart. */
  Optional<Fault> lost(@Nullable LinkTarget old) {
    relyOn(old);
    return Optional.ofNullable(old)
        .map(LinkTarget::mount)
        .filter(mounts::lacks)
        .map(mount -> new Fault(Fault.Cause.UNMOUNTED, mount.path() + " is not mounted"));
  }

  /** Returns the outage, if it is one, for which an entry answers "no such file". */
  Optional<Fault> outage(Location folder, String real, Entry old) {
    if (mounts.at(real) != null) {
      reliedOn.add(real);
      return Optional.of(denied(real));
    }
    LinkTarget target = old.target();
    boolean automounted =
        folder.traits().has(Trait.AUTOMOUNTS)
            || (target != null && target.mount().kind() == MountPoint.Kind.AUTOMOUNTED);
    if (automounted) {
      return lostAtOrBelow(old, Scope.ENTERED);
    }
    // Any other mount point that has gone was removed by hand. That is an outage only if a watched
    // path lies there.
    return old.meta().has(Scope.NAMED | Metadata.FOLLOWED)
        ? lostAtOrBelow(old, Scope.NAMED)
            .or(() -> refusesAll(mounts.holding(target == null ? real : target.real())))
        : Optional.empty();
  }

  static Fault denied(String path) {
    return new Fault(
        Fault.Cause.BROKEN,
        "the server says that "
            + path
            + " does not exist; if it was replaced there, mount the share again");
  }

  private Optional<Fault> lostAtOrBelow(Entry entry, int flag) {
    Optional<Fault> lost = lost(entry.target());
    Folder child = entry.child();
    for (int i = 0; child != null && i < child.size() && lost.isEmpty(); i++) {
      lost = child.has(i, flag) ? lostAtOrBelow(child.entry(i), flag) : lost;
    }
    return lost;
  }

  /**
   * If a share's folder was replaced on the server, stat may still work while every listing says
   * that it is missing.
   */
  private Optional<Fault> refusesAll(MountTable.Mount mount) {
    if (mount.traits().has(Trait.REMOTE)) {
      try (Source.Node top = source.open(mount.point().path())) {
        top.list((name, length, mayBeFolder) -> {});
      } catch (IOException e) {
        return Optional.of(e)
            .filter(NioSource::leadsNowhere)
            .map(gone -> denied(mount.point().path()));
      }
    }
    return Optional.empty();
  }
}
