package dev.watchpot.engine;

import dev.watchpot.api.Event;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * When the paths were edited since all was last reported. From that follow the label and the
 * offline mark of an event.
 */
final class EditHistory {
  /** One edit. Its label is null outside planned work. */
  private record Edit(Path path, Instant time, String label) {}

  /**
   * Paths that a move has joined share one list, since an event may stand for the edits to any of
   * them.
   */
  private final Map<Path, List<Edit>> edits = new HashMap<>();

  private final Map<String, Edit> lines = new HashMap<>();
  private final Set<Path> hidden = new HashSet<>();
  private String label;
  private Instant restart = Instant.MIN;
  private int requiredLabels;
  private int requiredOfflineMarks;

  void setLabel(String other) {
    label = other;
  }

  String label() {
    return label;
  }

  void noteRestart(Instant time) {
    restart = time;
  }

  /** Notes an outage. Nobody can tell when the changes were made that it has hidden. */
  void hide(Path folder) {
    hidden.add(folder);
  }

  void forget() {
    edits.clear();
    hidden.clear();
  }

  void noteEdit(Path path, Instant time) {
    edits.computeIfAbsent(path, unused -> new ArrayList<>()).add(new Edit(path, time, label));
  }

  void noteLine(String line, Path path, Instant time) {
    lines.put(line, new Edit(path, time, label));
  }

  void noteMove(Path from, Path to, Instant time) {
    // A look can miss a move. The file then arrives as a new one, and only its arrival counts.
    lines.replaceAll(
        (line, edit) ->
            from.equals(edit.path()) ? new Edit(null, edit.time(), edit.label()) : edit);
    noteEdit(from, time);
    noteEdit(to, time);
    List<Edit> source = edits.get(from);
    List<Edit> target = edits.get(to);
    if (source != target) {
      target.addAll(source);
      edits.replaceAll((path, list) -> list == source ? target : list);
    }
  }

  /** Returns how many events had to have a label, and how many had to be offline. */
  List<Integer> required() {
    return List.of(requiredLabels, requiredOfflineMarks);
  }

  /**
   * Returns what is wrong with an event's label or mark. It brings {@code newLines} that no event
   * had before.
   */
  Optional<String> faultOf(Event event, List<String> newLines) {
    List<Edit> all = edits.getOrDefault(event.path(), List.of());
    List<Edit> written = newLines.stream().map(lines::get).toList();
    String planned = event.planned().orElse(null);
    boolean afterRestart = !event.time().isBefore(restart);
    if (planned != null
        && (all.stream().noneMatch(edit -> planned.equals(edit.label()))
            || written.stream()
                .anyMatch(
                    edit -> event.path().equals(edit.path()) && !planned.equals(edit.label())))) {
      return Optional.of("an unplanned change has a label");
    } else if (event.offline()
        && afterRestart
        && (all.stream().noneMatch(edit -> edit.time().isBefore(restart))
            || written.stream().anyMatch(edit -> edit.time().isAfter(restart)))) {
      return Optional.of("a later change is offline");
    }
    return lossIn(event, all, afterRestart);
  }

  private Optional<String> lossIn(Event event, List<Edit> all, boolean afterRestart) {
    if (all.isEmpty()
        || all.stream().anyMatch(edit -> hidden.stream().anyMatch(edit.path()::startsWith))) {
      return Optional.empty();
    }
    String first = all.get(0).label();
    boolean needsLabel = first != null && all.stream().allMatch(edit -> first.equals(edit.label()));
    boolean needsMark =
        afterRestart && all.stream().allMatch(edit -> edit.time().isBefore(restart));
    requiredLabels += needsLabel ? 1 : 0;
    requiredOfflineMarks += needsMark ? 1 : 0;
    return needsLabel && event.planned().isEmpty()
        ? Optional.of("a label is lost")
        : Optional.of("offline is lost").filter(fault -> needsMark && !event.offline());
  }
}
