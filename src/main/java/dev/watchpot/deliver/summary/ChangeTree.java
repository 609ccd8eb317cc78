package dev.watchpot.deliver.summary;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Each path's net change. When memory runs out, the busiest folders keep only their counts. */
final class ChangeTree {
  /** A folder, and how the paths in it begin. */
  private record Place(Branch watch, String prefix, Branch folder) {
    boolean holds(Branch otherWatch, String path) {
      return watch.equals(otherWatch)
          && path.startsWith(prefix)
          && path.indexOf('/', prefix.length()) < 0;
    }
  }

  final Branch top = new Branch(null, "");

  private final long maxBytes;

  /** An estimate that errs on the high side. */
  private long bytes;

  /** Most events lie in the same folder as the one before. */
  private @Nullable Place last;

  ChangeTree(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  void add(Event event) {
    Branch watch = child(child(top, event.host()), event.watch());
    String path = Pathnames.of(event.path());
    Place place = placeOf(watch, path);
    Branch folder = place.folder();
    String name = path.substring(place.prefix().length());
    if (folder.folded != null && event.from().isEmpty() && folder.child(name) == null) {
      // The folder is too busy for names already, so a flood costs no more than counting.
      folder.count(event.type());
      return;
    }
    Branch at = child(folder, name);
    String old = event.from().map(Pathnames::of).orElse(null);
    String from = path.equals(old) ? null : old;
    int before = at.change == null ? 0 : at.change.bytes();
    NetChange change;
    if (event.type() == Event.Type.MOVED && from != null) {
      change = move(find(watch, Branch.names(from)), at);
    } else if (event.type() == Event.Type.DELETED) {
      change = delete(watch, at);
    } else {
      change = changeAt(at, event.type() != Event.Type.CREATED);
      change.stay(event);
      if (from != null) {
        change.note = "replaced by " + from;
      }
    }

    change.count(event);
    bytes += change.bytes() - (change.equals(at.change) ? before : 0);
    if (bytes > maxBytes) {
      shrink();
    }
  }

  /**
   * Takes out the new folders above a new entry that gets its line elsewhere. Returns how many they
   * are.
   */
  int takeNewFoldersAbove(Event event) {
    Branch host = top.child(event.host());
    Branch at = host == null ? null : host.child(event.watch());
    int taken = 0;
    for (String name : Branch.names(Pathnames.parent(Pathnames.of(event.path())))) {
      at = at == null ? null : at.child(name);
      NetChange change = at == null ? null : at.change;
      if (at != null
          && change != null
          && change.kind == Event.Kind.DIRECTORY
          && !change.existed
          && change.origin == null
          && change.tally.total() == 1) {
        at.change = null;
        taken++;
      }
    }
    return taken;
  }

  /** Returns about how much of the heap the tree takes. */
  long bytes() {
    var sum = new LongAdder();
    top.forEach(branch -> sum.add(branch.bytes()));
    return sum.sum();
  }

  private Place placeOf(Branch watch, String path) {
    Place place = last;
    if (place == null || !place.holds(watch, path)) {
      String[] names = Branch.names(path);
      Branch folder = find(watch, Arrays.copyOf(names, names.length - 1));
      String prefix = path.substring(0, path.length() - names[names.length - 1].length());
      place = new Place(watch, prefix, folder);
      last = place;
    }
    return place;
  }

  private static NetChange move(Branch source, Branch target) {
    NetChange old = changeAt(source, true);
    source.change = null;
    NetChange change = changeAt(target, false);
    change.exists = true;
    change.origin = old.origin == null && old.existed ? source.path() : old.origin;
    change.modified = old.modified || change.existed;
    change.addWritersOf(old);
    if (target.path().equals(change.origin)) {
      change.origin = null;
      change.existed = true;
      change.note = "moved away and back";
    }
    if (old.origin != null && old.existed) {
      // What the source held at first is still gone.
      old.origin = null;
      old.exists = false;
      source.change = old;
    } else {
      change.tally.add(old.tally);
    }
    return change;
  }

  /** What is deleted after a move is missing from where it first was. */
  private NetChange delete(Branch watch, Branch at) {
    NetChange change = changeAt(at, true);
    String origin = change.origin;
    change.exists = false;
    change.origin = null;
    if (origin == null) {
      return change;
    }
    Branch first = find(watch, Branch.names(origin));
    boolean refilled = first.change != null && first.change.exists;
    NetChange lost = changeAt(first, true);
    lost.existed = true;
    lost.exists = refilled;
    lost.modified = true;
    lost.addWritersOf(change);
    if (!change.existed) {
      lost.tally.add(change.tally);
      at.change = null;
    }
    return lost;
  }

  private static NetChange changeAt(Branch at, boolean existed) {
    if (at.change == null) {
      at.change = new NetChange(existed);
    }
    return at.change;
  }

  private Branch find(Branch watch, String[] names) {
    Branch at = watch;
    for (String name : names) {
      at = child(at, name);
    }
    return at;
  }

  private Branch child(Branch parent, String name) {
    Branch child = parent.child(name);
    if (child == null) {
      child = parent.addChild(name);
      bytes += child.bytes();
    }
    return child;
  }

  /** Entries go before folders, so that a folder can still be opened. */
  private void shrink() {
    last = null;
    for (bytes = bytes(); bytes > maxBytes / 2; bytes = bytes()) {
      List<Branch> emptied = new ArrayList<>();
      top.forEach(
          branch -> {
            if (branch.change == null && branch.children().isEmpty()) {
              emptied.add(branch);
            }
          });
      List<Branch> entries = top.ranked();
      if (entries.size() > emptied.size()) {
        for (Branch entry : entries.subList(entries.size() / 4, entries.size())) {
          entry.foldChange();
          entry.leave();
        }
      } else {
        emptied.sort(comparingLong(Branch::foldedPaths));
        for (Branch folder : emptied.subList(0, emptied.size() - emptied.size() / 4)) {
          Branch at = folder;
          // A folder that held only this one would free no more than one name a round.
          while (at.leave() && requireNonNull(at.parent).foldedPaths() == at.foldedPaths()) {
            at = at.parent;
          }
        }
      }
    }
  }
}
