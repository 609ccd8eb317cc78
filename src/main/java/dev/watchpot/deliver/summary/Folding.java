package dev.watchpot.deliver.summary;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.path.Pathnames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Fits a tree of changes into lines: first entries of quiet folders, then counts for the rest. */
final class Folding {
  /** The changes at and below a folder that have no line of their own. */
  private record Fold(Branch folder, Tally tally) {}

  private final Branch top;
  private final Sources sources;
  private final List<Branch> ranked;

  /** What lies directly in an opened folder. Each gets a line, beyond the room that is given. */
  private final Set<Branch> opened = new HashSet<>();

  private boolean hasFolded;

  Folding(Branch top, Sources sources, Set<String> openedFolders) {
    this.top = top;
    this.sources = sources;
    ranked = top.ranked();
    top.forEach(
        branch -> {
          hasFolded |= branch.folded != null;
          if (branch.depth >= Branch.WATCH
              && !openedFolders.isEmpty()
              && openedFolders.contains(branch.path())) {
            opened.addAll(branch.children());
          }
        });
  }

  /** Returns how many lines it could fill. */
  int wanted() {
    return hasFolded ? Integer.MAX_VALUE : ranked.size();
  }

  List<Line> lines(int room) {
    List<Branch> others =
        ranked.stream()
            .filter(entry -> !opened.contains(entry) && requireNonNull(entry.parent).folded == null)
            .toList();
    Set<Branch> listed = new HashSet<>(opened);
    int count =
        !hasFolded && others.size() <= room
            ? others.size()
            : wholeFolders(others, room - Math.max(1, room / 4));
    listed.addAll(others.subList(0, count));
    List<Line> lines = new ArrayList<>();
    for (Branch entry : ranked) {
      if (listed.contains(entry)) {
        lines.add(withSource(requireNonNull(entry.change).line(entry.path(), List.of()), entry));
      }
    }
    folds(listed, room - count).stream()
        .sorted(
            Comparator.<Fold>comparingLong(fold -> fold.tally().total())
                .thenComparing(Fold::folder, Branch::compare))
        .map(this::line)
        .forEach(lines::add);
    return lines;
  }

  /** A few names out of a busy folder would look chosen, though they are not. */
  private static int wholeFolders(List<Branch> entries, int most) {
    int count = Math.max(0, Math.min(most, entries.size()));
    while (count > 0
        && count < entries.size()
        && Objects.equals(entries.get(count).parent, entries.get(count - 1).parent)) {
      count--;
    }
    return count;
  }

  /** Raises the number of changes that earns a folder a line, until the lines fit. */
  private List<Fold> folds(Set<Branch> listed, int room) {
    for (long least = 2; ; least *= 2) {
      List<Fold> folds = new ArrayList<>();
      List<Fold> ofOpened = new ArrayList<>();
      Fold rest = fold(top, listed, least, folds, ofOpened);
      if (rest != null) {
        folds.add(rest);
      }
      if (folds.size() <= Math.max(1, room)) {
        folds.addAll(ofOpened);
        return folds;
      }
    }
  }

  /** Returns what is left for a folder above, at the deepest folder that holds all of it. */
  private @Nullable Fold fold(
      Branch at, Set<Branch> listed, long least, List<Fold> folds, List<Fold> ofOpened) {
    if (at.folded == null && at.children().isEmpty()) {
      return null;
    }
    var tally = new Tally();
    if (at.folded != null) {
      tally.add(at.folded);
    }
    Fold lastBelow = null;
    for (Branch child : at.children()) {
      if (child.change != null && !listed.contains(child)) {
        tally.add(child.change.tally);
      }
      Fold below = fold(child, listed, least, folds, ofOpened);
      if (below != null) {
        tally.add(below.tally());
        lastBelow = below;
      }
    }
    if (tally.total() == 0) {
      return null;
    }
    Fold rest =
        lastBelow != null && lastBelow.tally().total() == tally.total()
            ? lastBelow
            : new Fold(at, tally);
    if (opened.contains(at) || tally.total() >= least) {
      (opened.contains(at) ? ofOpened : folds).add(rest);
      return null;
    }
    return rest;
  }

  private Line line(Fold fold) {
    Branch folder = fold.folder();
    long count = fold.tally().total();
    String lead = "  " + Line.number(count) + " more ";
    String notes = " (" + fold.tally().text() + ")";
    if (folder.depth < Branch.WATCH) {
      return new Line(
          lead + "on ", folder.depth == 0 ? "several hosts" : folder.name, notes, count);
    }
    String path = folder.depth == Branch.WATCH ? Pathnames.TOP : folder.path() + "/";
    return withSource(new Line(lead + "in ", path, notes, count), folder);
  }

  private Line withSource(Line line, Branch at) {
    return sources.withHostAndWatch(line, at.nameAt(Branch.WATCH - 1), at.nameAt(Branch.WATCH));
  }
}
