package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.LinkTarget;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A change, with what the package check needs to know of it.
 *
 * @param real its path without the links that were followed to it
 * @param before what was at its path, if anything
 * @param now what is there, if anything
 * @param vacated the real path that it has moved from, if nothing is there now
 */
record ChangeToCheck(
    Change change,
    String real,
    @Nullable Entry before,
    @Nullable Entry now,
    @Nullable String vacated) {
  static List<ChangeToCheck> of(List<Change> changes, Folder tree) {
    Map<String, Entry> deleted = new HashMap<>();
    changes.stream()
        .filter(change -> change.after() == null)
        .forEach(change -> deleted.put(change.path(), change.entry()));
    return changes.stream().map(change -> of(change, tree, deleted.get(change.path()))).toList();
  }

  private static ChangeToCheck of(Change change, Folder tree, @Nullable Entry deleted) {
    String from = change.from();
    // An entry that takes the place of one of another kind is two changes, with one verdict.
    Entry now =
        change.after() != null
            ? change.after()
            : tree.find(change.path())
                .filter(entry -> entry.isSeen() && entry.kind() != change.entry().kind())
                .orElse(null);
    Entry before = from == null && change.before() != null ? change.before() : deleted;
    LinkTarget target = now == null || now.meta().is(Metadata.LINK) ? null : now.target();
    return new ChangeToCheck(
        change,
        target == null ? ownPath(change.path(), tree) : target.real(),
        before,
        now,
        from == null || tree.find(from).filter(Entry::isSeen).isPresent()
            ? null
            : ownPath(from, tree));
  }

  private static String ownPath(String path, Folder tree) {
    return Pathnames.child(tree.real(Pathnames.parent(path)), Pathnames.name(path));
  }

  /**
   * Returns whether a followed link is new or leads elsewhere. That its target matches a package
   * says nothing of the link.
   */
  boolean isNewOrRetargetedLink() {
    return now != null
        && now.meta().has(Metadata.FOLLOWED)
        && (before == null
            || before.kind() != now.kind()
            || !before.meta().has(Metadata.FOLLOWED)
            || change.changed().contains("target"));
  }
}
