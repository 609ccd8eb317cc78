package dev.watchpot.watch.monitor;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Encodings;
import dev.watchpot.base.text.UnifiedDiff;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out how text files were edited, from the copies of their versions. */
final class Diffs {
  /** Bounds the time and memory of a sweep in which thousands of files were rewritten. */
  private static final long MAX_CHARACTERS =
      Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 16);

  /** A diff, or why there is none. */
  record Outcome(@Nullable String diff, @Nullable String reason) {}

  private static final Outcome NOTHING = new Outcome(null, null);

  private final Copies copies;
  private final Watch.Diff wanted;

  Diffs(Copies copies, Watch.Diff wanted) {
    this.copies = copies;
    this.wanted = wanted;
  }

  /** Returns an outcome for each changed file, given the new lines of the large ones that grew. */
  Map<Change, Outcome> of(Stream<Change> changes, Folder old, Map<String, String> appended) {
    var outcomes = new IdentityHashMap<Change, Outcome>();
    long characters = 0;
    for (Change change :
        wanted == Watch.Diff.NONE
            ? List.<Change>of()
            : changes.filter(one -> one.entry().kind() == Event.Kind.FILE).toList()) {
      boolean room = characters <= MAX_CHARACTERS;
      Outcome outcome =
          switch (change.type()) {
            case MODIFIED ->
                room
                    ? ofEdit(change, old, appended.get(change.path()))
                    : none("too many edits at once");
            case CREATED ->
                room
                    ? whole(
                        text(change.path(), change.entry())
                            .map(text -> UnifiedDiff.between("", text)))
                    : NOTHING;
            case DELETED ->
                room
                    ? whole(oldText(change, old).map(text -> UnifiedDiff.between(text, "")))
                    : NOTHING;
            default -> NOTHING;
          };
      if (!outcome.equals(NOTHING)) {
        characters += requireNonNullElse(outcome.diff(), "").length();
        outcomes.put(change, outcome);
      }
    }
    return outcomes;
  }

  /** Keeps, of these paths, only the versions that {@code tree} shows. */
  void dropOutdated(Set<String> paths, Folder tree) {
    for (String path : paths) {
      copies.keepOnly(
          path,
          tree.find(path)
              .map(Entry::content)
              .filter(content -> content.copy() == Content.Copy.KEPT)
              .map(Content::value)
              .orElse(null));
    }
  }

  private static Outcome whole(Optional<String> diff) {
    return new Outcome(diff.filter(text -> !text.isEmpty()).orElse(null), null);
  }

  private Outcome ofEdit(Change change, Folder tree, @Nullable String appended) {
    Content after = change.entry().content();
    if (after == null || after.copy() == Content.Copy.UNWANTED) {
      return NOTHING;
    } else if (appended != null && change.isGrowth()) {
      return new Outcome(appended, null);
    }
    Content before =
        Optional.ofNullable(change.before())
            .map(Entry::content)
            .orElse(new Content(null, Content.Copy.UNWANTED));
    for (Content version : List.of(after, before)) {
      if (version.copy() != Content.Copy.KEPT && version.copy() != Content.Copy.UNWANTED) {
        return none(Words.of(version.copy()).replace('-', ' '));
      }
    }
    if (Objects.equals(before.value(), after.value())) {
      return none("same content");
    }
    Optional<String> old = oldText(change, tree);
    Optional<String> now = text(change.path(), change.entry());
    if (old.isEmpty() || now.isEmpty()) {
      return none("no copy to compare with");
    }
    String diff = UnifiedDiff.between(old.get(), now.get());
    return diff.isEmpty() ? none("only line ends or encoding differ") : new Outcome(diff, null);
  }

  /** A private file may still have a copy from a run with {@code diff: all}. */
  private Optional<String> oldText(Change change, Folder tree) {
    String path = requireNonNullElse(change.from(), change.path());
    for (String at = path;
        wanted == Watch.Diff.PUBLIC && !at.equals(Pathnames.TOP);
        at = Pathnames.parent(at)) {
      if (tree.find(at).filter(Entry::isOrWasPublic).isEmpty()) {
        return Optional.empty();
      }
    }
    return Optional.ofNullable(change.before()).flatMap(entry -> text(path, entry));
  }

  private Optional<String> text(String path, Entry version) {
    return Optional.ofNullable(version.content())
        .filter(content -> content.copy() == Content.Copy.KEPT)
        .map(Content::value)
        .flatMap(hash -> copies.get(path, hash))
        .flatMap(Encodings::decode);
  }

  private static Outcome none(String reason) {
    return new Outcome(null, reason);
  }
}
