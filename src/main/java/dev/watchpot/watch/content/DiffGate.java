package dev.watchpot.watch.content;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Encodings;
import dev.watchpot.base.text.UnifiedDiff;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.pending.Batch;
import dev.watchpot.watch.pending.Gate;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingChange.Diff;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Adds to each edit of a text file its diff, from the copies of the two versions. It holds nothing,
 * and must be the last gate.
 */
public final class DiffGate implements Gate {
  /** Bounds the time and memory of a sweep in which thousands of files were rewritten. */
  private static final long MAX_CHARACTERS =
      Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 16);

  private static final Diff NOTHING = new Diff(null, null);

  private final Watch watch;
  private final Copies copies;
  private final ReadGate reading;

  /** The paths that may have copies of other versions than the reported one. */
  private final Set<String> copied = new HashSet<>();

  public DiffGate(Watch watch, Copies copies, ReadGate reading) {
    this.watch = watch;
    this.copies = copies;
    this.reading = reading;
  }

  @Override
  public void check(Batch batch) {
    addDiffs(batch, reading.latest().appended());
    copied.addAll(reading.latest().copied());
    copied.removeIf(path -> dropOutdatedCopies(path, batch));
  }

  @Override
  public void checkBefore(List<Change> newer, Batch batch) {
    addDiffs(batch, Map.of());
    newer.stream()
        .filter(change -> change.before() != null && ReadPlanner.hasCopy(change.before()))
        .forEach(change -> copied.addAll(change.paths()));
  }

  /** {@code appended} has the new lines of the large files that grew. */
  private void addDiffs(Batch batch, Map<String, String> appended) {
    List<PendingChange> all = new ArrayList<>(batch.changes());
    long characters = 0;
    for (int i = 0; i < all.size() && watch.diff() != Watch.Diff.NONE; i++) {
      PendingChange one = all.get(i);
      if (one.change().entry().kind() == Event.Kind.FILE
          && one.change().isEvent(watch.compare())
          && one.state().origin() != PendingState.Origin.EXISTING) {
        Diff diff =
            diff(one.change(), batch.pending().reported(), appended, characters <= MAX_CHARACTERS);
        characters += requireNonNullElse(diff.text(), "").length();
        all.set(i, diff.equals(NOTHING) ? one : one.with(diff));
      }
    }
    batch.addDetails(all);
  }

  private Diff diff(Change change, Folder old, Map<String, String> appended, boolean room) {
    return switch (change.type()) {
      case MODIFIED ->
          room ? ofEdit(change, old, appended.get(change.path())) : none("too many edits at once");
      case CREATED ->
          room
              ? whole(
                  text(change.path(), change.entry()).map(text -> UnifiedDiff.between("", text)))
              : NOTHING;
      case DELETED ->
          room ? whole(oldText(change, old).map(text -> UnifiedDiff.between(text, ""))) : NOTHING;
      default -> NOTHING;
    };
  }

  /**
   * Keeps only the copy of the reported version. Returns false if a held change still needs its
   * own.
   */
  private boolean dropOutdatedCopies(String path, Batch batch) {
    Optional<Entry> next = batch.tree().find(path);
    if (batch
            .held(path)
            .or(() -> batch.pending().find(path))
            .filter(state -> state.reason().keepsVersion())
            .isPresent()
        && !next.map(Entry::meta).equals(batch.pending().seen().find(path).map(Entry::meta))) {
      return false;
    }
    copies.keepOnly(path, next.filter(ReadPlanner::hasCopy).map(Entry::value).orElse(null));
    return true;
  }

  private static Diff whole(Optional<String> diff) {
    return new Diff(diff.filter(text -> !text.isEmpty()).orElse(null), null);
  }

  private Diff ofEdit(Change change, Folder tree, @Nullable String appended) {
    Content after = change.entry().content();
    if (after == null || after.copy() == Content.Copy.UNWANTED) {
      return NOTHING;
    } else if (appended != null && change.isGrowth()) {
      return new Diff(appended, null);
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
    return diff.isEmpty() ? none("only line ends or encoding differ") : new Diff(diff, null);
  }

  /** A private file may still have a copy from a run with {@code diff: all}. */
  private Optional<String> oldText(Change change, Folder tree) {
    String path = requireNonNullElse(change.from(), change.path());
    for (String at = path;
        watch.diff() == Watch.Diff.PUBLIC && !at.equals(Pathnames.TOP);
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

  private static Diff none(String reason) {
    return new Diff(null, reason);
  }
}
