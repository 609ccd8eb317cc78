package dev.watchpot.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.Watch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A listener that replays events on the first tree, and checks each against the truth. */
final class Replay implements Listener {
  private final World world;
  private final Watch.Compare compare;
  private final Duration boredAfter;
  private final NavigableMap<Path, World.Look> tree;
  private final Set<String> ids = new HashSet<>();

  /** The lines that events have brought, or that were there from the start. */
  private final Set<String> toldLines = new HashSet<>();

  /** The lines that have waited for the package manager. Nothing that follows may hide them. */
  private final Set<String> owedLines = new HashSet<>();

  private final List<String> faults = new ArrayList<>();

  /** From when on open files must be held back, and from when on they need not. */
  private final NavigableMap<Instant, Boolean> holdsOpenFiles = new TreeMap<>();

  private Instant lastChange;
  private boolean bored;
  private int diffs;

  Replay(World world, Watch.Compare compare, Duration boredAfter, Instant start)
      throws IOException {
    this.world = world;
    this.compare = compare;
    this.boredAfter = boredAfter;
    tree = world.tree();
    takeAsGiven(path -> true);
    lastChange = start;
  }

  @Override
  public void onEvent(Event event) {
    // After a kill, an event may come again.
    if (!ids.add(event.id())) {
      return;
    }
    world.diary.add(
        "      -> [%s] %s %s%s at %s"
            .formatted(
                event.watch(),
                event,
                event.planned().orElse(""),
                event.offline() ? " offline" : "",
                event.time()));
    if (event.type().isChange()) {
      apply(event);
      List<String> newLines =
          event.after().isEmpty()
              ? List.of()
              : tree.get(event.path()).text().lines().filter(toldLines::add).toList();
      // Lines that only made a log longer had no event of their own.
      world
          .history
          .faultOf(event, compare == Watch.Compare.GROWTH ? List.of() : newLines)
          .ifPresent(fault -> check(false, fault, event));
      lastChange = event.time();
      diffs += event.diff().isPresent() ? 1 : 0;
      event.diff().stream()
          .flatMap(String::lines)
          .filter(line -> !line.startsWith("@"))
          .forEach(
              line ->
                  check(world.wasEverPublic(line.substring(1)), "private text is shown", event));
      check(
          event.after().isEmpty()
              || !holdsOpenFiles.floorEntry(event.time()).getValue()
              || !world.wasOpen(event.path(), event.time()),
          "an open file is handed over",
          event);
    } else if (event.type() == Event.Type.BORED) {
      check(!bored || !event.warning(), "the alarm rings twice", event);
      check(
          !event.time().plusMillis(2).isBefore(lastChange.plus(boredAfter)),
          "bored too soon",
          event);
      bored = true;
    } else if (event.type() == Event.Type.AWAKE) {
      check(bored, "awake with no alarm", event);
      bored = false;
    }
  }

  void expectOpenFilesHeld(Instant from, boolean held) {
    holdsOpenFiles.put(from, held);
  }

  void expectEventWith(String text) {
    if (compare != Watch.Compare.GROWTH) {
      text.lines().forEach(owedLines::add);
    }
  }

  int diffs() {
    return diffs;
  }

  boolean isBored() {
    return bored;
  }

  Instant lastChange() {
    return lastChange;
  }

  /** Takes these paths as they are now, as a watch does that starts or stops to cover them. */
  void takeAsGiven(Predicate<Path> paths) throws IOException {
    tree.keySet().removeIf(paths);
    world
        .tree()
        .forEach(
            (path, look) -> {
              if (paths.test(path)) {
                tree.put(path, look);
                look.text().lines().forEach(toldLines::add);
              }
            });
  }

  /** Fails if any event was wrong, or if the events do not lead to these paths as they are now. */
  void assertLeadsToTheTruth(Predicate<Path> paths) throws IOException {
    NavigableMap<Path, World.Look> truth = world.tree();
    for (Path path :
        Stream.concat(tree.keySet().stream(), truth.keySet().stream())
            .filter(paths)
            .distinct()
            .toList()) {
      World.Look told = tree.get(path);
      World.Look real = truth.get(path);
      boolean hasGrown =
          compare == Watch.Compare.GROWTH
              && told != null
              && real != null
              && told.mode() == real.mode()
              && real.text().startsWith(told.text());
      if (!hasGrown && !Objects.equals(told, real)) {
        faults.add("a change is lost: " + path + " is " + real + ", and the events give " + told);
      }
    }
    assertThat(faults).isEmpty();
  }

  void assertNothingIsHidden() {
    owedLines.removeAll(toldLines);
    assertThat(owedLines)
        .as("changes that waited for the package manager and got no event")
        .isEmpty();
  }

  private void apply(Event event) {
    Path path = event.path();
    World.Look old =
        tree.remove(event.type() == Event.Type.MOVED ? event.from().orElseThrow() : path);
    check(
        (old == null) == (event.type() == Event.Type.CREATED),
        "it does not fit the events before it",
        event);
    boolean folder = event.kind().orElseThrow() == Event.Kind.DIRECTORY;
    event
        .after()
        .ifPresent(
            now -> {
              boolean written = old == null || event.type() == Event.Type.MODIFIED;
              var look =
                  old != null && event.type() == Event.Type.MOVED
                      ? old
                      : new World.Look(
                          folder,
                          now.mode(),
                          folder ? "" : written ? world.text(now.mtime()) : old.text());
              check(tree.put(path, look) == null, "it moves onto what is there", event);
            });
  }

  private void check(boolean holds, String fault, Event event) {
    if (!holds) {
      faults.add(fault + ": " + event);
    }
  }
}
