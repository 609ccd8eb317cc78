package dev.watchpot.watch.scan;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Whether a watch covers a path, and why. It goes down to the path as a sweep would.
 *
 * @param at the path itself, or the folder above it at which a sweep turns back
 */
public record Coverage(boolean covered, Scope.Rule rule, String at) {
  /** Looks at the disk, and so can hang. What is not there is taken for a file in plain folders. */
  public static Coverage of(String path, Scope scope, Source source) {
    return of(path, scope, source, slot -> stat(slot, source));
  }

  /** Does not look at the disk, and so knows of no links. */
  public static Coverage byRulesAlone(String path, Scope scope, Source source) {
    return of(path, scope, source, slot -> Optional.empty());
  }

  private static Coverage of(
      String path,
      Scope scope,
      Source source,
      Function<EntryResolver.Slot, Optional<Metadata>> disk) {
    var resolver =
        new EntryResolver(
            source, new MountCheck(source), Hints.NONE, Watch.Compare.STAT, Instant.EPOCH);
    Location folder = Location.top(scope, resolver.mounts());
    List<String> names = Pathnames.split(path);
    for (int i = 0; i < names.size(); i++) {
      boolean last = i == names.size() - 1;
      var slot = new EntryResolver.Slot(folder, names.get(i), Entry.unseen(Folder.unknown()));
      Metadata meta = disk.apply(slot).orElse(plain(last ? Metadata.FILE : Metadata.FOLDER));
      Entry entry =
          Lister.matters(folder, slot.name(), Event.Kind.DIRECTORY)
              ? resolver.found(slot, meta).entry()
              : null;
      if (entry == null && slot.isNamed() && meta.is(Metadata.LINK)) {
        // If a watched link leads nowhere, the watch waits for its target.
        entry = resolver.found(slot, plain(last ? Metadata.FILE : Metadata.FOLDER)).entry();
      }
      boolean passes = entry != null && entry.meta().has(last ? Scope.REPORTED : Scope.ENTERED);
      if (last || entry == null || !passes) {
        Metadata known = entry == null ? meta : entry.meta();
        return new Coverage(
            passes, last ? ruleFor(slot, known) : ruleAbove(slot, known), slot.path());
      }
      folder = folder.child(slot.name(), entry, resolver.mounts());
    }
    return new Coverage(false, new Scope.Rule("paths", ""), path);
  }

  private static Scope.Rule ruleFor(EntryResolver.Slot slot, Metadata meta) {
    return slot.folder().scope().isOwn(slot.real())
        ? new Scope.Rule("own", slot.real())
        : slot.folder()
            .place()
            .rule(
                slot.name(),
                meta.is(Metadata.FOLDER) ? Event.Kind.DIRECTORY : Event.Kind.FILE,
                Scope.REPORTED);
  }

  private static Scope.Rule ruleAbove(EntryResolver.Slot slot, Metadata meta) {
    Scope.Place place = slot.folder().place();
    if (slot.folder().scope().isOwn(slot.real())) {
      return new Scope.Rule("own", slot.real());
    } else if ((place.flags(slot.name(), Event.Kind.DIRECTORY) & Scope.ENTERED) == 0) {
      return place.rule(slot.name(), Event.Kind.DIRECTORY, Scope.ENTERED);
    } else if (meta.is(Metadata.LINK)) {
      return new Scope.Rule("follow-symlinks", Boolean.toString(place.follows(slot.name())));
    }
    return meta.is(Metadata.FOLDER)
        ? new Scope.Rule(
            "one-file-system", Boolean.toString(slot.folder().scope().rules().oneFileSystem()))
        : new Scope.Rule("file", "");
  }

  private static Optional<Metadata> stat(EntryResolver.Slot slot, Source source) {
    try (Source.Node folder = source.open(slot.folder().real())) {
      return Optional.of(
          folder.stat(NameList.of(List.of(Names.encode(slot.name()))), 0, Traits.LOCAL));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static Metadata plain(int type) {
    return new Metadata(0, 0, 0, 0, 0, 0, 0, 0, 0, 1, type, 0);
  }
}
