package dev.watchpot.watch.scan;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.LinkTarget;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides what an entry's stat data means, in the light of links, mounts and the scope. */
final class EntryResolver {
  private static final List<String> KERNEL_FOLDERS = List.of("/proc", "/sys", "/dev");
  private static final int LARGEST_GENERATED = 1 << 20;

  /** A name in a folder, and what the last snapshot has under it. */
  record Slot(Location folder, String name, Entry old) {
    String path() {
      return Pathnames.child(folder.path(), name);
    }

    String real() {
      return Pathnames.child(folder.real(), name);
    }

    boolean isNamed() {
      return folder.scope().watchedNamesIn(folder.path()).contains(name);
    }
  }

  /**
   * What has become of an entry. It has the entry as it is now, or the fault for which it stays as
   * it was known, or neither if it is gone.
   */
  record Outcome(@Nullable Entry entry, @Nullable Fault fault) {
    static final Outcome GONE = new Outcome(null, null);

    static Outcome kept(Fault fault) {
      return new Outcome(null, fault);
    }
  }

  private final Source source;
  private final MountCheck check;
  private final MountTable mounts;
  private final Hints hints;
  private final Watch.Compare compare;
  private final Instant began;

  EntryResolver(
      Source source, MountCheck check, Hints hints, Watch.Compare compare, Instant began) {
    this.source = source;
    this.check = check;
    this.hints = hints;
    this.compare = compare;
    this.began = began;
    mounts = check.mounts();
  }

  MountTable mounts() {
    return mounts;
  }

  /**
   * Returns whether any change during this walk would give an entry of a local disk a new ctime.
   */
  boolean isOld(Metadata meta) {
    return meta.ctime() < began.getEpochSecond() - Lister.STAMP_SECONDS;
  }

  /** Returns whether an entry is one that the watch asks for, and that an automounter serves. */
  boolean wantsAutomount(Slot slot) {
    return slot.isNamed() && check.awaitsAutomount(slot.folder(), slot.real());
  }

  Outcome found(Slot slot, Metadata meta) {
    if (meta.is(Metadata.LINK) && slot.folder().place().follows(slot.name())) {
      return follow(slot, meta);
    }
    Optional<Fault> lost = check.lost(slot.old().target());
    if (lost.isPresent()) {
      check.noteBare(slot.folder(), slot.real(), meta);
      return Outcome.kept(lost.get());
    }
    MountTable.Mount mount = slot.folder().hasMountsBelow() ? mounts.at(slot.real()) : null;
    return entry(
        slot, meta, mount == null ? null : new LinkTarget(mount.point().path(), mount.point()));
  }

  /** Drops an entry that is not there, unless it has gone with its share. */
  Outcome missing(Slot slot) {
    return check
        .outage(slot.folder(), slot.real(), slot.old())
        .map(Outcome::kept)
        .orElse(Outcome.GONE);
  }

  private Outcome follow(Slot slot, Metadata link) {
    Location folder = slot.folder();
    LinkTarget old = slot.old().target();
    try {
      String real = Pathnames.of(source.path(slot.real()).toRealPath());
      // A link that has been pointed elsewhere no longer depends on its old share.
      Optional<Fault> lost = check.lost(old != null && old.real().equals(real) ? old : null);
      if (lost.isPresent()) {
        return Outcome.kept(lost.get());
      }
      if (folder.scope().isOwn(real)
          || (!slot.isNamed() && (isKernels(real) || folder.wouldLoop(real)))) {
        return entry(slot, link.with(Metadata.FOLLOWED), null);
      }
      MountTable.Mount mount = mounts.holding(real);
      Metadata target = source.stat(real, mount.traits());
      if (!target.is(Metadata.FOLDER)) {
        hints.coverLink(slot.path(), real);
      }
      return entry(
          slot,
          target.with(Metadata.FOLLOWED | (isPrivate(real) ? Metadata.PRIVATE_TARGET : 0)),
          new LinkTarget(real, mount.point()));
    } catch (IOException e) {
      if (!NioSource.leadsNowhere(e)) {
        return Outcome.kept(Fault.of(e));
      }
      return check
          .outage(folder, slot.real(), slot.old())
          .map(Outcome::kept)
          .orElseGet(
              () ->
                  slot.isNamed() ? Outcome.GONE : entry(slot, link.with(Metadata.FOLLOWED), null));
    }
  }

  private boolean isPrivate(String real) throws IOException {
    for (String at = Pathnames.parent(real); !at.equals(Pathnames.TOP); at = Pathnames.parent(at)) {
      if (!source.stat(at, Traits.LOCAL).isPublic()) {
        return true;
      }
    }
    return false;
  }

  private Outcome entry(Slot slot, Metadata stat, @Nullable LinkTarget target) {
    Traits traits =
        target == null ? slot.folder().traits() : mounts.holding(target.real()).traits();
    int flags =
        slot.folder()
            .place()
            .flags(slot.name(), stat.is(Metadata.FOLDER) ? Event.Kind.DIRECTORY : Event.Kind.FILE);
    // A link stays even if it is not reported, since its target may yet turn into a folder.
    if (flags == 0 && !stat.has(Metadata.FOLLOWED)) {
      return Outcome.GONE;
    }
    check.relyOn(target);
    Metadata meta = stat.with(traits.flagsOf(stat));
    Entry entry =
        (flags & (Scope.ENTERED | Scope.NAMED)) == Scope.ENTERED && staysOutOf(slot, meta, target)
            ? notEntered(slot, meta.with(flags & Scope.REPORTED), target)
            : new Entry(
                meta.with(flags), (flags & Scope.ENTERED) == 0 ? null : slot.old().child(), target);
    boolean mustRead =
        compare == Watch.Compare.CONTENT
            && meta.is(Metadata.FILE)
            && meta.has(Metadata.GENERATED)
            && slot.folder().place().isAskedFor(slot.name());
    return mustRead ? readGenerated(slot, entry) : new Outcome(entry, null);
  }

  /** Returns whether sweeps stay out of a folder that the patterns would let them into. */
  private boolean staysOutOf(Slot slot, Metadata meta, @Nullable LinkTarget target) {
    Location folder = slot.folder();
    String real = target == null ? slot.real() : target.real();
    boolean otherFileSystem =
        meta.has(Metadata.SUBVOLUME)
            || (target != null
                && !mounts.holding(real).device().equals(mounts.holding(folder.real()).device()));
    // The kernel's file systems are left out, unless the watched path itself lies in one.
    return (!folder.traits().has(Trait.KERNEL) && isKernels(real))
        || check.awaitsAutomount(folder, real)
        || (otherFileSystem
            && folder.scope().rules().oneFileSystem()
            && !folder.place().isAskedFor(slot.name()));
  }

  /** What such a folder holds is unknown, not gone. What a mount hides stays as it was known. */
  private Entry notEntered(Slot slot, Metadata meta, @Nullable LinkTarget target) {
    Entry old = slot.old();
    boolean wasInside =
        old.meta().has(Scope.ENTERED) && (old.target() != null || meta.has(Metadata.SUBVOLUME));
    Folder unknown =
        check.awaitsAutomount(slot.folder(), slot.real())
            ? Folder.unknown().unread(began)
            : Folder.unknown();
    return new Entry(
        meta,
        old.child() == null || wasInside ? unknown : old.child(),
        target == null ? null : new LinkTarget(target.real(), target.mount().temporary()));
  }

  /** Nothing but reading tells that such a file has changed, so each sweep reads it. */
  private Outcome readGenerated(Slot slot, Entry entry) {
    try (Source.Node file = source.open(slot.real());
        InputStream in = file.readGenerated()) {
      byte[] bytes = in.readNBytes(LARGEST_GENERATED + 1);
      return bytes.length > LARGEST_GENERATED
          ? Outcome.kept(
              new Fault(
                  Fault.Cause.REFUSED,
                  "a file of the kernel is read at each sweep, and this one is larger than 1 MiB"))
          : new Outcome(
              entry.withContent(new Content(Sha256.of(bytes), Content.Copy.UNWANTED)), null);
    } catch (IOException e) {
      return Outcome.kept(new Fault(Fault.Cause.REFUSED, Words.reason(e)));
    }
  }

  private boolean isKernels(String real) {
    return mounts.holding(real).traits().has(Trait.KERNEL) || KERNEL_FOLDERS.contains(real);
  }
}
