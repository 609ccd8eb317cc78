package dev.watchpot.app.config;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.TimeLimit;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.state.Selection;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Points out the settings of a listener that are valid, but will not do what was meant. */
final class ListenerWarnings {
  private ListenerWarnings() {}

  static void check(Route route, List<Watch> watches, Section section) {
    Selection selection = route.selection();
    if (selection.forMessages() && selection.types().contains(Event.Type.HEARTBEAT)) {
      section.warn(
          "events",
          "a message says nothing of a heartbeat, so it would only read 'No changes.'; leave that out");
    }
    if (selection.types().equals(Set.of(Event.Type.HEARTBEAT))
        && watches.stream()
            .filter(watch -> selection.covers(watch.name()))
            .allMatch(watch -> watch.heartbeat().equals(Watch.NEVER))) {
      section.warn(
          "events",
          "none of its watches has 'heartbeat', so no heartbeats will come; give one 'heartbeat: 1m'");
    }
    if (route.waits().settle().compareTo(route.waits().settleMax()) > 0) {
      section.warn(
          "settle",
          "settle-max ends the wait after "
              + Durations.format(route.waits().settleMax())
              + "; raise that too");
    }
    route
        .filter()
        .notBy()
        .forEach(
            writer -> aboutWriter(writer).ifPresent(warning -> section.warn("not-by", warning)));
    if (!route.filter().notBy().isEmpty() && watches.stream().noneMatch(Watch::who)) {
      section.warn(
          "not-by", "no watch has 'who: true', so no writer is known and nothing is dropped");
    }
  }

  static void checkExclude(List<String> patterns, Section section) {
    Consumer<String> warn = warning -> section.warn("exclude", warning);
    PatternWarnings.aboutList("exclude", patterns).ifPresent(warn);
    patterns.forEach(pattern -> PatternWarnings.aboutValue("exclude", pattern).ifPresent(warn));
  }

  private static Optional<String> aboutWriter(String writer) {
    if (writer.startsWith("/") && Files.notExists(Names.path(writer))) {
      return Optional.of(writer + " does not exist on this host; check the spelling");
    } else if (writer.startsWith("/") && isScript(Names.path(writer))) {
      return Optional.of(
          writer
              + " is a script, and never matches, since the kernel names only its interpreter; run it as a user or in a unit of its own, and name that");
    }
    String user = writer.substring(writer.indexOf(':') + 1);
    boolean isUnknown =
        writer.startsWith("user:")
            && !user.matches("\\d+")
            && new TimeLimit(1, Duration.ofSeconds(2)).call(() -> isNoUser(user)).orElse(false);
    return isUnknown
        ? Optional.of("there is no user " + user + " on this host; check the spelling")
        : Optional.empty();
  }

  private static boolean isNoUser(String name) {
    try {
      FileSystems.getDefault().getUserPrincipalLookupService().lookupPrincipalByName(name);
      return false;
    } catch (IOException e) {
      return e instanceof UserPrincipalNotFoundException;
    }
  }

  private static boolean isScript(Path program) {
    if (!Files.isRegularFile(program)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(program)) {
      return in.read() == '#' && in.read() == '!';
    } catch (IOException e) {
      return false;
    }
  }
}
