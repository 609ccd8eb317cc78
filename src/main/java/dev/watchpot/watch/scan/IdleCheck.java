package dev.watchpot.watch.scan;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All the stat calls that show a small watch on a local disk to be unchanged. Many watches make
 * theirs in one go, and share the calls for the folders above them.
 */
public final class IdleCheck {
  private static final int MAX_CALLS = 64;

  /** An entry that must be as it is known, or with no folder, one that must still be missing. */
  private record Call(String path, NameList name, @Nullable Folder folder, int index) {}

  /** One round of checks, for one thread. */
  public static final class Round implements AutoCloseable {
    private final Source source = Source.of(FileSystems.getDefault());
    private final MountTable mounts = source.mounts();
    private final Map<String, Optional<Metadata>> answers = new HashMap<>();
    private final Source.Node top;

    public Round() throws IOException {
      top = source.open(Pathnames.TOP);
    }

    private Optional<Metadata> stat(Call call) throws IOException {
      Optional<Metadata> answer = answers.get(call.path());
      if (answer == null) {
        try {
          answer = Optional.of(top.stat(call.name(), 0, Traits.LOCAL));
        } catch (NoSuchFileException e) {
          answer = Optional.empty();
        }
        answers.put(call.path(), answer);
      }
      return answer;
    }

    @Override
    public void close() {
      top.close();
    }
  }

  private final MountTable mounts;
  private final List<Call> calls = new ArrayList<>();

  private IdleCheck(MountTable mounts) {
    this.mounts = mounts;
  }

  /** Returns the check for a snapshot that was taken with these mounts, if it is simple enough. */
  static Optional<IdleCheck> of(Folder tree, MountTable mounts) {
    var check = new IdleCheck(mounts);
    return !tree.scope().place(Pathnames.TOP).isListed() && check.add(Pathnames.TOP, tree)
        ? Optional.of(check)
        : Optional.empty();
  }

  /** Returns whether a sweep would find nothing. A folder is checked before what lies in it. */
  public boolean passes(Round round) {
    try {
      boolean same = round.mounts.equals(mounts);
      for (int i = 0; same && i < calls.size(); i++) {
        Call call = calls.get(i);
        Optional<Metadata> found = round.stat(call);
        Folder folder = call.folder();
        same =
            folder == null
                ? found.isEmpty()
                : found.isPresent() && isSame(folder, call.index(), found.get());
      }
      return same;
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean isSame(Folder folder, int index, Metadata meta) {
    Folder child = folder.child(index);
    Folder.Stamp stamp = child == null ? null : child.stamp();
    return folder.matches(index, meta)
        && (child == null
            || !folder.has(index, Scope.LISTED)
            || (stamp != null && stamp.matches(meta)));
  }

  private boolean add(String path, Folder folder) {
    Traits traits = mounts.holding(path).traits();
    if (!traits.has(Trait.FOLDER_STAMPS) || calls.size() + folder.size() > MAX_CALLS) {
      return false;
    }
    folder.scope().watchedNamesIn(path).stream()
        .filter(name -> folder.entry(name) == null)
        .forEach(name -> add(Pathnames.child(path, name), null, 0));
    for (int i = 0; i < folder.size(); i++) {
      String entry = Pathnames.child(path, folder.names().name(i));
      Folder child = folder.has(i, Scope.ENTERED) ? folder.child(i) : null;
      add(entry, folder, i);
      if (folder.has(i, Metadata.FOLLOWED)
          || !mounts.holding(entry).traits().has(Trait.FOLDER_STAMPS)
          || (child != null
              && ((folder.has(i, Scope.LISTED) && child.stamp() == null) || !add(entry, child)))) {
        return false;
      }
    }
    return true;
  }

  private void add(String path, @Nullable Folder folder, int index) {
    calls.add(
        new Call(
            path.intern(), NameList.of(List.of(Names.encode(path.substring(1)))), folder, index));
  }
}
