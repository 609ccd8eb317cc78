package dev.watchpot.scan;

import dev.watchpot.linux.Mounts;
import dev.watchpot.linux.Statx;
import dev.watchpot.text.Keys;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Stats a folder's entries, and writes what differs into its draft. */
final class Examiner {
  private static final List<String> KERNEL_FOLDERS = List.of("/proc", "/sys", "/dev");

  private final Visit visit;
  private final Pass pass;
  private final Visit.Site site;
  private final Source.Node node;
  private final Draft draft;
  private final Folder base;
  private final Map<String, Fault> faults = new ConcurrentHashMap<>();
  private final boolean sameScope;

  /** The subfolders that need no visit. Guarded by itself. */
  private final BitSet idle = new BitSet();

  /** Whether nothing below is a mount point or hung, so that no entry needs to be known by name. */
  private final boolean plain;

  Examiner(Visit visit, Source.Node node, Draft draft) {
    this.visit = visit;
    this.node = node;
    this.draft = draft;
    pass = visit.pass;
    site = visit.site;
    base = draft.base;
    sameScope = base.scope.sameAs(pass.scope);
    plain = !pass.mounts.anyBelow(site.real()) && !pass.isStuckBelow(site.path());
  }

  Map<String, Fault> faults() {
    return faults;
  }

  boolean isIdle(int subfolder) {
    synchronized (idle) {
      return idle.get(subfolder);
    }
  }

  /** Examines a range of entries. It throws only if the whole folder is closed to us. */
  void examine(int from, int to, Crew.Worker worker) throws IOException {
    boolean inRuns = plain && sameScope && !site.nature().isRemote();
    for (int start = from; start < to; start += Statx.LONGEST_RUN) {
      int end = Math.min(to, start + Statx.LONGEST_RUN);
      int current = 0;
      if (inRuns && Meta.modeAt(base.rows, start) != 0) {
        worker.at(site.path());
        current = node.current(base, -1, start, end, worker.meta);
      }
      for (int i = start; i < end && !pass.shift.isAbandoned(); i++) {
        if ((current >>> (i - start) & 1) == 0) {
          examine(i, worker);
        } else if (visit.deep && isIdleLeaf(i, worker)) {
          synchronized (idle) {
            idle.set(i);
          }
        }
      }
    }
  }

  /** Most folders are small and end the tree. To check them from here saves three calls each. */
  private boolean isIdleLeaf(int index, Crew.Worker worker) {
    Folder leaf = base.children.get(index);
    if (leaf == null
        || leaf.hasSubfolders
        || leaf.size() > Statx.LONGEST_RUN
        || !pass.hasListed(leaf)) {
      return false;
    }
    worker.at(site.path(), base.names, index);
    return leaf.size() == 0
        || Integer.bitCount(node.current(base, index, 0, leaf.size(), worker.meta)) == leaf.size();
  }

  private void examine(int index, Crew.Worker worker) throws IOException {
    worker.at(site.path(), base.names, index);
    Meta meta = worker.meta;
    Mounts.Mount mount = plain ? null : pass.mounts.at(real(index));
    if (!plain && pass.stuck.contains(path(index))) {
      keep(index, pass.hung);
      return;
    }
    try {
      node.stat(
          base.names, index, (mount == null ? site.nature() : mount.nature()).isRemote(), meta);
    } catch (NoSuchFileException e) {
      gone(index, !base.has(index, Meta.NAMED));
      return;
    } catch (IOException e) {
      if (e instanceof AccessDeniedException && mount == null && isClosed(worker)) {
        throw e;
      }
      keep(index, Fault.of(e));
      return;
    }
    if (mount != null || !sameScope || !base.isJust(index, meta)) {
      place(index, meta, mount);
    }
  }

  private void place(int index, Meta meta, Mounts.@Nullable Mount mount) {
    if (meta.is(Meta.LINK) && visit.place().follows(base.names.name(index))) {
      follow(index, meta);
    } else if (mount != null) {
      record(index, meta, 0, new Lead(mount.point(), mount.point()));
    } else if (!keepsForLostMount(index, base.leads.get(index))) {
      record(index, meta, 0, null);
    }
  }

  private boolean isClosed(Crew.Worker worker) {
    try {
      node.stat(NameList.DOT, 0, false, worker.meta);
      return false;
    } catch (IOException e) {
      return true;
    }
  }

  private void follow(int index, Meta link) {
    boolean named = pass.scope.waysFrom(site.path()).contains(base.names.name(index));
    try {
      String real = Keys.of(pass.source.path(real(index)).toRealPath());
      Mounts.Mount mount = pass.mounts.holding(real);
      Lead old = base.leads.get(index);
      // A link that has been pointed elsewhere no longer depends on its old share.
      if (old != null && old.real().equals(real) && keepsForLostMount(index, old)) {
        return;
      }
      if (pass.scope.isOwn(real) || (!named && (isKernels(real) || visit.wouldLoop(real)))) {
        record(index, link, Meta.FOLLOWED, null);
        return;
      }
      var target = new Meta();
      try (Source.Node opened = pass.source.open(real)) {
        opened.stat(mount.nature().isRemote(), target);
      }
      if (pass.hints != null && !target.is(Meta.FOLDER)) {
        pass.hints.cover(path(index), real);
      }
      record(
          index,
          target,
          Meta.FOLLOWED | (isShielded(real) ? Meta.SHIELDED : 0),
          new Lead(real, mount.point()));
    } catch (IOException e) {
      if (!NioSource.leadsNowhere(e)) {
        keep(index, Fault.of(e));
      } else if (named) {
        gone(index, false);
      } else if (!keepsForLostMount(index, base.leads.get(index))) {
        record(index, link, Meta.FOLLOWED, null);
      }
    }
  }

  private boolean isShielded(String real) throws IOException {
    var folder = new Meta();
    for (String at = Keys.parent(real); !at.equals(Keys.TOP); at = Keys.parent(at)) {
      try (Source.Node opened = pass.source.open(at)) {
        opened.stat(false, folder);
      }
      if (!folder.isPublic()) {
        return true;
      }
    }
    return false;
  }

  private void record(int index, Meta meta, int linkFlags, @Nullable Lead lead) {
    Mounts.Nature nature = lead == null ? site.nature() : pass.mounts.holding(lead.real()).nature();
    int flags = flags(index, meta.is(Meta.FOLDER), lead);
    // A link stays even if it is not reported, since its target may yet turn into a folder.
    if (flags == 0 && linkFlags == 0) {
      draft.remove(index);
      return;
    }
    meta.flags = flags | linkFlags | (nature.keepsInodes() ? 0 : Meta.LOOSE);
    if (lead != null) {
      pass.mountsMet.add(lead.mount());
    }
    boolean same = meta.matches(base.rows, index);
    if (same
        && meta.flags == Meta.flagsAt(base.rows, index)
        && Objects.equals(lead, base.leads.get(index))) {
      return;
    }
    if (!meta.is(Meta.FOLDER) && meta.has(Meta.REPORTED)) {
      pass.freshness.note(meta, nature);
    }
    draft.set(
        index,
        new Entry(
            meta,
            meta.has(Meta.ENTERED) ? base.children.get(index) : null,
            lead,
            same ? base.contents.get(index) : null));
  }

  private int flags(int index, boolean folder, @Nullable Lead lead) {
    int flags = visit.place().flags(base.names.name(index), folder);
    boolean barred =
        folder
            && (flags & Meta.NAMED) == 0
            && isKernelsTop(lead == null ? real(index) : lead.real());
    return barred ? flags & ~(Meta.ENTERED | Meta.LISTED) : flags;
  }

  /** Drops an entry that is not there, unless it may have gone with its share. */
  private void gone(int index, boolean surely) {
    if (surely || !keepsForLostMount(index, lostAtOrBelow(base.entry(index)))) {
      draft.remove(index);
    }
  }

  /** Looks along the ways to the watched paths, since their mount points may be removed too. */
  private @Nullable Lead lostAtOrBelow(Entry entry) {
    Lead lead = entry.lead;
    if (lead != null) {
      pass.mountsMet.add(lead.mount());
      if (pass.mounts.lacks(lead.mount())) {
        return lead;
      }
    }
    Folder child = entry.child;
    for (int i = 0; child != null && i < child.size(); i++) {
      Lead lost = child.has(i, Meta.NAMED) ? lostAtOrBelow(child.entry(i)) : null;
      if (lost != null) {
        return lost;
      }
    }
    return null;
  }

  /** An unmounted share looks like an empty folder; only the mount table tells them apart. */
  private boolean keepsForLostMount(int index, @Nullable Lead old) {
    if (old == null) {
      return false;
    }
    pass.mountsMet.add(old.mount());
    if (pass.mounts.lacks(old.mount())) {
      keep(index, new Fault(Fault.Cause.UNMOUNTED, old.mount() + " is not mounted"));
    }
    return pass.mounts.lacks(old.mount());
  }

  /** Leaves an entry as it was known. */
  private void keep(int index, Fault fault) {
    faults.put(path(index), fault);
    if (Meta.modeAt(base.rows, index) == 0 && base.children.get(index) == null) {
      draft.set(index, Entry.unseen(pass.blind(base)));
    }
  }

  private boolean isKernels(String real) {
    return pass.mounts.holding(real).nature() == Mounts.Nature.PSEUDO
        || KERNEL_FOLDERS.contains(real);
  }

  /** What lies inside a watched path that is itself the kernel's was asked for. */
  private boolean isKernelsTop(String real) {
    return site.nature() != Mounts.Nature.PSEUDO && isKernels(real);
  }

  private String path(int index) {
    return Keys.child(site.path(), base.names.name(index));
  }

  private String real(int index) {
    return Keys.child(site.real(), base.names.name(index));
  }
}
