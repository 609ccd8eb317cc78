package dev.watchpot.deliver.summary;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A place in the tree of changes. Below the top come hosts, then watches, and then paths. */
final class Branch {
  /** The depth of a watch, which stands for the folder "/" too. */
  static final int WATCH = 2;

  /** The rest of a deeper path is one name, which bounds every walk of the tree. */
  private static final int DEEPEST = 64;

  final @Nullable Branch parent;
  final String name;
  final int depth;
  @Nullable NetChange change;

  /** The changes here and below whose paths were given up to save memory. */
  @Nullable Tally folded;

  private @Nullable Map<String, Branch> children;
  private long foldedPaths;
  private long foldedChildren;

  private long paths;
  private boolean hasFile;
  private double distance;

  Branch(@Nullable Branch parent, String name) {
    this.parent = parent;
    this.name = name;
    depth = parent == null ? 0 : parent.depth + 1;
  }

  static String[] names(String path) {
    // The top folder's own change needs a branch too, so it has one without a name.
    return path.substring(1).split("/", DEEPEST);
  }

  Collection<Branch> children() {
    return children == null ? List.of() : children.values();
  }

  @Nullable Branch child(String childName) {
    return children == null ? null : children.get(childName);
  }

  Branch addChild(String childName) {
    if (children == null) {
      children = new HashMap<>(2);
    }
    var child = new Branch(this, childName);
    children.put(childName, child);
    return child;
  }

  /** Visits the children before their parent. */
  void forEach(Consumer<Branch> action) {
    for (Branch child : children()) {
      child.forEach(action);
    }
    action.accept(this);
  }

  String nameAt(int level) {
    return depth == level ? name : requireNonNull(parent).nameAt(level);
  }

  String path() {
    return depth <= WATCH ? Pathnames.TOP : Pathnames.child(requireNonNull(parent).path(), name);
  }

  /** Returns about how much of the heap it takes, without its children. */
  int bytes() {
    return 200 + 2 * name.length() + (change == null ? 0 : change.bytes());
  }

  long foldedPaths() {
    return foldedPaths;
  }

  /** Counts a change in a folder that has been folded. */
  void count(Event.Type type) {
    requireNonNull(folded).add(type);
    foldedPaths++;
  }

  /** Keeps only the count of its own change. */
  void foldChange() {
    if (change != null) {
      absorb(change.tally, 1);
      change = null;
    }
  }

  /** Leaves the tree if it holds no path. Its parent takes its counts. */
  boolean leave() {
    if (parent == null || change != null || !children().isEmpty()) {
      return false;
    }
    requireNonNull(parent.children).remove(name);
    if (folded != null) {
      parent.absorb(folded, foldedPaths);
      parent.foldedChildren++;
    }
    return true;
  }

  /**
   * Returns the changed entries, those that stand out most first: the fewer a folder holds itself,
   * the earlier its entries come. Among equals, files come before links and folders, and near
   * folders before those that lie deep or among many others.
   */
  List<Branch> ranked() {
    List<Branch> folders = new ArrayList<>();
    measure(0, folders);
    folders.sort(
        Comparator.<Branch>comparingLong(folder -> folder.paths)
            .thenComparing(folder -> !folder.hasFile)
            .thenComparingDouble(folder -> folder.distance)
            .thenComparing(Branch::compare));
    List<Branch> entries = new ArrayList<>();
    for (Branch folder : folders) {
      folder.children().stream()
          .filter(child -> child.change != null)
          .sorted(comparing(child -> child.name))
          .forEach(entries::add);
    }
    return entries;
  }

  /** Orders places of the same tree by depth, and then by name. */
  int compare(Branch other) {
    if (depth != other.depth || equals(other)) {
      return depth - other.depth;
    }
    int above = requireNonNull(parent).compare(requireNonNull(other.parent));
    return above != 0 ? above : name.compareTo(other.name);
  }

  private void measure(double from, List<Branch> folders) {
    distance = from;
    paths = foldedPaths;
    hasFile = false;
    boolean hasEntry = false;
    // Ten times as many neighbours count as much as one level.
    double next =
        children == null ? 0 : from + 1 + Math.log10(children.size() + (double) foldedChildren);
    for (Branch child : children()) {
      child.measure(next, folders);

      if (child.change != null) {
        paths++;
        hasEntry = true;
        hasFile |= child.change.kind == Event.Kind.FILE;
      }
    }
    if (hasEntry) {
      folders.add(this);
    }
  }

  private void absorb(Tally tally, long count) {
    if (folded == null) {
      folded = new Tally();
    }
    folded.add(tally);
    foldedPaths += count;
  }
}
