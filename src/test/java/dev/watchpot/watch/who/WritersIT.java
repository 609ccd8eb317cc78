package dev.watchpot.watch.who;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.format.Json;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** Several users change files at once, and each event's {@code by} is compared with the truth. */
@Isolated("it allows only 1% of writers to be missed, which takes a machine that is not overloaded")
class WritersIT extends OnDisk {
  private static final long SEED = Long.getLong("writers.seed", 1);
  private static final int COUNT = Integer.getInteger("writers.count", 500);
  private static final Set<String> UNSEEN = Set.of("link", "map");

  private record Step(int story, String what, long uid) {}

  @BeforeEach
  void mountScratch() throws IOException {
    Shell.needs("python3");
    mount("mkfs.ext4 -q -I 256 -N 40000 disk 96M; mount disk w");
    sh("umask 0; mkdir in out; seq -f in/%.0f/d 0 " + COUNT + " | xargs mkdir -p");
    sh("umask 0; for d in in/*/d; do printf 0 >$d/f; done");
    try (InputStream script = WritersIT.class.getResourceAsStream("writers.py")) {
      Files.copy(script, home.resolve("writers.py"));
    }
  }

  @Test
  void writesRenamesLinksAndMapsNameNobodyWronglyAndNearlyAllWhoCanBeKnown() throws Exception {
    Program run = watch("settle: 500ms, interval: 100ms");
    Map<Integer, List<Step>> stories =
        write("stories")
            .lines()
            .map(line -> line.split(" ", -1))
            .map(words -> new Step(Integer.parseInt(words[0]), words[1], Long.parseLong(words[2])))
            .collect(groupingBy(Step::story));
    Map<Integer, List<Json>> events = changes(run).stream().collect(groupingBy(this::story));
    List<String> missed = new ArrayList<>();
    int knowable = 0;
    for (List<Step> steps : stories.values()) {
      List<Json> told = events.getOrDefault(steps.get(0).story(), List.of());
      String what = "seed " + SEED + ": " + steps + " " + told;
      Set<Long> named = told.stream().flatMap(event -> users(event).stream()).collect(toSet());
      Set<Long> seen = users(steps.stream().filter(one -> !UNSEEN.contains(one.what())).toList());
      boolean complete = told.stream().allMatch(event -> event.flag("by_complete"));
      assertThat(told).as(what).isNotEmpty();
      assertThat(named).as(what).isSubsetOf(seen);
      if (complete && told.stream().allMatch(WritersIT::hasAllUsers)) {
        assertThat(named).as(what).isEqualTo(users(steps));
      }
      if (steps.stream().noneMatch(one -> Set.of("write", "replace").contains(one.what()))) {
        assertThat(told).as(what).noneMatch(event -> isWrite(event) && !users(event).isEmpty());
      }
      if (seen.size() == steps.size()) {
        knowable++;
        if (!complete || !named.equals(seen)) {
          missed.add(what);
        }
      }
    }
    assertThat(knowable).isGreaterThan(COUNT / 4);
    assertThat(missed).hasSizeLessThanOrEqualTo(knowable / 100);
  }

  @Test
  void writesThatRaceWithSweepsAreCreditedToTheirOwnEvents() throws Exception {
    Program run = watch("instant: true, interval: 1h");
    write("turns");
    List<Json> events = changes(run);
    List<Json> missed = new ArrayList<>();
    for (Json event : events) {
      byte[] bytes = Files.readAllBytes(Path.of(event.text("path").orElseThrow()));
      Set<Long> writers =
          IntStream.range(size(event, "before"), size(event, "after"))
              .mapToObj(at -> 2000L + bytes[at])
              .collect(toSet());
      String what = "seed " + SEED + ": " + writers + " " + event;
      // A look in the middle of a write sees its time, and the next one its byte.
      if (!writers.isEmpty()) {
        assertThat(users(event)).as(what).isSubsetOf(writers);
        if (event.flag("by_complete") && hasAllUsers(event)) {
          assertThat(users(event)).as(what).isEqualTo(writers);
        }
        if (users(event).isEmpty()) {
          missed.add(event);
        }
      }
    }
    assertThat(events).hasSizeGreaterThan(20);
    assertThat(missed).hasSizeLessThanOrEqualTo(Math.max(1, events.size() / 100));
  }

  private Program watch(String keys) throws IOException {
    Path config =
        Files.writeString(
            home.resolve("c.yaml"),
            "log: {format: json}\nwatches:\n  w: {paths: w/in, who: true, " + keys + "}\n");
    return start(config);
  }

  /** A container gets no news of processes, so there a writer must stay until it is seen. */
  private String write(String mode) throws IOException {
    boolean hasProcessEvents =
        Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString().equals("pid:[4026531836]");
    return sh(
        "LINGER=%s python3 ../writers.py %s %d %d"
            .formatted(hasProcessEvents ? "0" : "0.1", mode, SEED, COUNT));
  }

  /** Returns the events of all changes so far. */
  private List<Json> changes(Program run) throws IOException {
    for (String last : List.of("end-1", "end-2")) {
      sh("touch in/" + last);
      run.awaitLine(last);
    }
    List<Json> events = new ArrayList<>();
    for (String line : run.lines()) {
      if (line.contains("\"kind\"") && !line.contains("/in/end-")) {
        events.add(Json.parse(line.getBytes(UTF_8)));
      }
    }
    return events;
  }

  private int story(Json event) {
    return Integer.parseInt(
        w.resolve("in")
            .relativize(Path.of(event.text("path").orElseThrow()))
            .getName(0)
            .toString());
  }

  private static boolean isWrite(Json event) {
    return event.texts("changed").contains("mtime");
  }

  private static int size(Json event, String side) {
    return event.object(side).number("size").orElseThrow().intValue();
  }

  private static boolean hasAllUsers(Json event) {
    return event.objects("by").stream().allMatch(by -> by.number("uid").isPresent());
  }

  private static Set<Long> users(Json event) {
    return event.objects("by").stream().flatMap(by -> by.number("uid").stream()).collect(toSet());
  }

  private static Set<Long> users(List<Step> steps) {
    return steps.stream().map(Step::uid).collect(toSet());
  }
}
