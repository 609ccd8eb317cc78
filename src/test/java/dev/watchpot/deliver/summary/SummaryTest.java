package dev.watchpot.deliver.summary;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Authors;
import dev.watchpot.format.Json;
import dev.watchpot.testing.Samples;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SummaryTest {
  private static final int SETUID = 0b100_111_101_101;
  private static final int OPEN = 0b110_110_110;

  private final Summary summary = new Summary("", ZoneOffset.UTC, 1 << 20);

  @Test
  void aMailSaysWhatNeedsALookAndItsNumbersAddUp() {
    var mail = new Summary("sudo watchpot history", ZoneOffset.UTC, 1 << 20);
    addUpgrade(mail);
    mail.add(
        matching(withMode("/usr/bin/sudo", SETUID), "sudo")
            .packageRun(run("installed", null, true))
            .build());
    mail.add(created("/etc/sudoers.d").kind(Event.Kind.DIRECTORY).build());
    mail.add(
        created("/etc/sudoers.d/backup")
            .sensitive("sudo")
            .diff("@@ -0,0 +1 @@\n+backup2\tALL=(ALL) ALL\n")
            .build());
    mail.add(created("/etc/cron.d/deploy").sensitive("jobs").planned("deploy").build());
    mail.add(
        edit("/etc/passwd", 0644, 0644)
            .sensitive("accounts")
            .diff("@@ -1 +1 @@\n-old\n+# note\n+new\n")
            .build());
    mail.add(
        edit("/etc/passwd", 0644, 0644)
            .sensitive("accounts")
            .diff("+a\n+b\n+c\n+d\n")
            .offline(true)
            .build());
    mail.add(
        edit("/usr/bin/zcat", 0755, 0755)
            .notable(true)
            .packageCheck(check(PackageCheck.Verdict.DIFFERS, "gzip"))
            .build());
    mail.add(edit("/etc/nginx.conf", 0644, 0664).diff("+not shown\n").build());

    assertThat(mail.page(Summary.LINES, List.of()))
        .isEqualTo(
            """
      Needs a look: 1 altered file, accounts and sudo on web1
      8,895 changes on web1, 2026-12-21 12:00
      Look at these first
        modified  /usr/bin/zcat (differs from gzip 1)
        modified  /etc/passwd (accounts, offline), 2 events
            +new
            +a
            +b
            +c
            +d
            (2 more lines)
        created   /etc/sudoers.d/backup (sudo, in a new folder), 2 events
            +backup2 ALL=(ALL) ALL
      Other changes
        modified  /etc/nginx.conf (mode 0644 -> 0664)
      1 change was planned: deploy
      1 package was installed (sudo).
      29 packages were upgraded (p0, p1, p10 and 26 more).
      Together they explain 8,000 changes.
        created   /usr/bin/sudo (setuid 0, as usual for sudo)
      Packages' scripts made 887 changes (python caches: 887).
      To see everything: sudo watchpot history --since '2026-12-21 12:00' --until '2026-12-21 12:01'
      """);
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, true"})
  void aModeThatIsUndoneNeedsALookUnlessARunHasPutItsFileRight(boolean inRun, boolean needsALook) {
    for (Event.Builder step : List.of(edit("/a", 0755, 04755), edit("/a", 04755, 0755))) {
      summary.add((inRun ? step.packageRun(run(null, null, false)) : step).build());
    }
    assertThat(summary.warning().isPresent()).isEqualTo(needsALook);
    assertThat(page()).contains("/a (setuid 0, undone), 2 events");
  }

  @Test
  void aSensitiveFileThatCameAndWentStillNeedsALook() {
    summary.add(created("/job").sensitive("jobs").diff("+evil\n").build());
    summary.add(
        Samples.event(Event.Type.DELETED, Path.of("/job"))
            .sensitive("jobs")
            .planned("work")
            .build());
    assertThat(page())
        .startsWith("Needs a look: jobs on web1")
        .contains("came and went /job (jobs, planned: work, undone), 2 events\n      +evil");
  }

  @Test
  void aSensitiveFileThatMovesAwayAndBackIsOneLine() {
    for (List<String> move : List.of(List.of("/a", "/b"), List.of("/b", "/a"))) {
      summary.add(
          Samples.event(Event.Type.MOVED, Path.of(move.get(1)))
              .from(Path.of(move.get(0)))
              .before(stat(0600))
              .after(stat(0600))
              .sensitive("accounts")
              .build());
    }
    assertThat(page())
        .endsWith("first\n  attributes /a (accounts, undone, moved away and back), 2 events\n");
  }

  @ParameterizedTest
  @CsvSource({"awake, bored, Needs a look: no change in w on web1", "bored, awake,"})
  void theLastStateOfAWatchIsShown(String first, String last, String warning) {
    Stream.of(first, last)
        .forEach(
            type ->
                summary.add(
                    Samples.event(Words.parse(Event.Type.class, type), Path.of("/")).build()));
    assertThat(summary.warning()).isEqualTo(Optional.ofNullable(warning));
    assertThat(page()).contains(last + "     w, 2 events").doesNotContain(first + "  ");
  }

  @Test
  void aLoneEventShowsTwentyLinesAsText() {
    summary.add(edit("/f", 0644, 0644).diff("+a\u001b\rb\n".repeat(100)).build());
    assertThat(page()).hasLineCount(22).endsWith("      +a\\x1b\\rb\n      (81 more lines)\n");
  }

  @Test
  void onlyTheVerySameDiffIsLeftOutAsARepeat() {
    // All three have one hashCode.
    for (String diff : List.of("+Aa\n", "+Aa\n", "+BB\n")) {
      summary.add(edit("/etc/sudoers", 0644, 0644).sensitive("sudo").diff(diff).build());
    }
    assertThat(page()).endsWith("3 events\n      +Aa\n      +BB\n");
  }

  @Test
  void inLittleRoomEachValueGetsAPathBeforeAnyDiff() {
    IntStream.range(0, 500)
        .forEach(
            n -> summary.add(created("/units/" + n).sensitive("services").diff("+x\n").build()));
    Stream.of("trust", "accounts")
        .forEach(value -> summary.add(created("/" + value).sensitive(value).diff("+x\n").build()));
    assertThat(summary.page(7, List.of()))
        .endsWith(
            """
        created   /accounts (accounts)
        created   /units/0 (services)
        created   /trust (trust)
        499 more (499 in services)
      """);
  }

  private static PackageRun run(String action, String generated, boolean confirmed) {
    return new PackageRun(
        "1", Optional.ofNullable(action), Optional.ofNullable(generated), true, confirmed);
  }

  private static Event.Builder edit(String path, int oldMode, int mode) {
    return Samples.event(
            oldMode == mode || mode == 0664 ? Event.Type.MODIFIED : Event.Type.ATTRIBUTES,
            Path.of(path))
        .before(stat(oldMode))
        .after(stat(mode))
        .changed(List.of(oldMode == mode ? "size" : "mode"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          moved /a /b; deleted /b                           | deleted /a, 2 events
          moved /a /b; moved /b /c; deleted /c              | deleted /a, 3 events
          moved /a /b; created /a; deleted /b               | modified /a, 3 events
          deleted /b; moved /a /b; deleted /b               | deleted /a; deleted /b, 2 events
          deleted /b; moved /a /b; moved /b /c              | deleted /b, 2 events; moved /a -> /c (and modified)
          deleted /a; created /a; moved /a /b               | moved /a -> /b (and modified), 3 events
          modified /a; moved /a /b                          | moved /a -> /b (and modified), 2 events
          modified /x /a; moved /a /b                       | moved /a -> /b (and modified), 2 events
          modified /x /a                                    | modified /a (replaced by /x)
          created /x; modified /x /a; deleted /x            | modified /a (replaced by /x); came and went /x, 2 events
          moved /a /b; moved /b /a                          | attributes /a (moved away and back), 2 events
          created /a; modified /a; moved /a /b              | created /b, 3 events
          created /a; deleted /a                            | came and went /a, 2 events
          attributes /                                      | attributes /
          """)
  void aPathHasItsNetChange(String steps, String expected) {
    for (String step : steps.split("; ", -1)) {
      String[] words = step.split(" ", -1);
      Event.Builder event =
          Samples.event(Words.parse(Event.Type.class, words[0]), Path.of(words[words.length - 1]));
      summary.add((words.length == 3 ? event.from(Path.of(words[1])) : event).build());
    }
    assertThat(page().lines().skip(1).map(line -> line.strip().replaceAll(" +", " ")))
        .containsExactly(expected.split("; ", -1));
  }

  @Test
  void aFloodOfOneReasonPushesOutNoOther() {
    IntStream.range(0, 500).forEach(n -> summary.add(withMode("/tmp/" + n, SETUID).build()));
    summary.add(withMode("/etc/open", OPEN).build());
    summary.add(Samples.event(Event.Type.BORED, Path.of("/")).detail("no change for 1h").build());
    summary.add(Samples.event(Event.Type.HEARTBEAT, Path.of("/")).build());
    assertThat(summary.page(7, List.of()))
        .isEqualTo(
            """
            Needs a look: no change in w, 500 setuid-root files and 1 world-writable path on web1
            501 changes and 1 alarm on web1, 2026-12-21 12:00
            Look at these first
              bored     w (no change for 1h)
              created   /tmp/0 (setuid 0)
              created   /etc/open (writable by all)
              499 more (499 setuid-root files)
            """);
  }

  @ParameterizedTest
  @CsvSource({"/data/N", "/data/N/file", "/etc/many/N/a/b/c"})
  void aLoneFileSurvivesAnyFloodInBoundedMemory(String shape) {
    var tree = new ChangeTree(1 << 20);
    Stream.of(
            Stream.of("/etc/cron.d/early"),
            IntStream.range(0, 30_000).mapToObj(n -> shape.replace("N", "" + n)),
            Stream.of("/etc/sudoers.d/late"))
        .flatMap(paths -> paths)
        .map(Samples::created)
        .forEach(
            event -> {
              summary.add(event);
              tree.add(event);
            });
    assertThat(page().lines().limit(3))
        .contains("  created   /etc/cron.d/early", "  created   /etc/sudoers.d/late");
    assertThat(tree.bytes()).isLessThanOrEqualTo(1 << 20);
  }

  @Test
  void anOpenedFolderShowsItsNextLevel() {
    IntStream.range(0, 20_000)
        .forEach(n -> summary.add(Samples.created("/d/" + n / 200 + "/" + n)));
    assertThat(page()).endsWith("\n  20,000 more in /d/ (20,000 created)\n").hasLineCount(2);
    assertThat(summary.page(Summary.LINES, List.of(Path.of("/d"))).lines().skip(1))
        .hasSize(100)
        .allMatch(line -> line.matches("  200 more in /d/\\d+/ \\(200 created\\)"));
  }

  @Test
  void whatIsLeftOfABusyFolderDoesNotPassForAQuietOne() {
    for (int n = 0; n < 20_000; n++) {
      summary.add(Samples.created("/d/" + n % 500 + "/" + n));
    }
    assertThat(page()).doesNotContain("created   /d/");
  }

  @Test
  void aBusySubfolderHidesNoFileBesideIt() {
    IntStream.range(0, 500).forEach(n -> summary.add(Samples.created("/d/many/" + n)));
    summary.add(Samples.created("/d/lone"));
    assertThat(page()).endsWith("  created   /d/lone\n  500 more in /d/many/ (500 created)\n");
  }

  @Test
  void hostsStayApart() {
    summary.add(created("/a").build());
    summary.add(Samples.event(Event.Type.DELETED, Path.of("/a")).host("web2").build());
    assertThat(page()).contains("on 2 hosts", "created   web1:/a\n", "deleted   web2:/a\n");
  }

  @Test
  void aLongNameIsShortenedAndStaysText() {
    summary.add(created("/start\n" + "x".repeat(3_000) + "/end").build());
    assertThat(summary.page(Summary.LINES, 300, String::length))
        .containsPattern("created +/start\\\\nx+\\.\\.\\.x+/end\n");
  }

  @Test
  void everyPageFitsAndItsCountsAddUp() {
    ToIntFunction<String> escaped = text -> text.replace("&", "&amp;").length();
    for (int seed = 0; seed < 150; seed++) {
      var random = new Random(seed);
      var some = new Summary("", ZoneOffset.UTC, 20_000 << random.nextInt(6));
      int events = 1 + random.nextInt(1 << random.nextInt(12));
      int names = 2 + random.nextInt(20);
      IntStream.range(0, events).forEach(n -> some.add(any(random, names)));
      int lines = 2 + random.nextInt(45);
      int budget = 150 + random.nextInt(3_000);
      String byLines = some.page(lines, List.of());
      String bySize = some.page(lines, budget, escaped);
      assertThat(byLines.lines()).as("seed %d", seed).hasSizeLessThanOrEqualTo(lines);
      assertThat(escaped.applyAsInt(bySize)).as("seed %d", seed).isLessThanOrEqualTo(budget);
      assertThat(List.of(byLines, bySize, some.page(lines, List.of(Path.of("/n0")))))
          .as("seed %d", seed)
          .filteredOn(page -> page.lines().count() > 1)
          .allSatisfy(page -> assertThat(counted(page)).isEqualTo(events));
    }
  }

  @Test
  void aLineNamesTheWritersOfAllItsEvents() {
    summary.add(by("bob", Samples.event(Event.Type.MODIFIED, Path.of("/d/a"))).build());
    summary.add(
        by("alice", Samples.event(Event.Type.MOVED, Path.of("/d/b")))
            .from(Path.of("/d/a"))
            .build());
    summary.add(Samples.event(Event.Type.MODIFIED, Path.of("/d/c")).build());
    summary.add(by("alice", Samples.event(Event.Type.ATTRIBUTES, Path.of("/d/c"))).build());

    assertThat(page())
        .contains("/d/a -> /d/b (and modified) by bob (pid 7), alice (pid 7)")
        .contains("/d/c by alice (pid 7) and perhaps others");
  }

  private static Event.Builder by(String user, Event.Builder event) {
    return event.by(List.of(Authors.parse(Json.of("pid", 7L, "user", user)))).byComplete(true);
  }

  /** Adds up a page as a reader would. */
  private static long counted(String page) {
    Pattern number = Pattern.compile("^ *(\\d+) |(\\d+) events$");
    return page.lines()
        .skip(1)
        .filter(
            line ->
                !line.matches("Look at these first|Other changes|.* on (web.|. hosts), .*| {6}.*"))
        .map(line -> number.matcher(line.replace(",", "")))
        .mapToLong(found -> found.find() ? Long.parseLong(found.group().replaceAll("\\D", "")) : 1)
        .sum();
  }

  private static Event any(Random random, int names) {
    Event.Type type = Event.Type.values()[1 + random.nextInt(random.nextInt(10) == 0 ? 9 : 5)];
    Event.Builder event =
        Samples.event(type, anyPath(random, names)).host("web" + random.nextInt(1 + names / 8));
    if (type == Event.Type.MOVED || (type == Event.Type.MODIFIED && random.nextBoolean())) {
      event.from(anyPath(random, names));
    }
    if (random.nextInt(20) == 0) {
      event.after(stat(random.nextBoolean() ? SETUID : OPEN));
    }
    if (random.nextInt(12) == 0) {
      event.sensitive(random.nextBoolean() ? "ssh" : "jobs").diff("+a\n".repeat(random.nextInt(9)));
    }
    if (random.nextInt(8) == 0) {
      event.planned("work&" + random.nextInt(names));
    }
    return (random.nextInt(8) == 0 ? matching(event, "p" + random.nextInt(names)) : event).build();
  }

  private static Path anyPath(Random random, int names) {
    return Path.of(
        random
            .ints(1 + random.nextInt(4), 0, names)
            .mapToObj(n -> "/n" + n + "&".repeat(n == 7 ? 200 : 0))
            .collect(joining()));
  }

  private String page() {
    return summary.page(Summary.LINES, List.of());
  }

  private static Event.Builder created(String path) {
    return Samples.created(path).toBuilder();
  }

  private static Event.Builder withMode(String path, int mode) {
    return created(path).after(stat(mode));
  }

  private static Stat stat(int mode) {
    return new Stat(1, Instant.EPOCH, Instant.EPOCH, mode, 0, 0, null, null);
  }

  private static Event.Builder matching(Event.Builder event, String name) {
    return event.packageCheck(check(PackageCheck.Verdict.MATCHES, name));
  }

  private static PackageCheck check(PackageCheck.Verdict verdict, String name) {
    return new PackageCheck(verdict, Optional.of(name), Optional.of("1"));
  }

  private void addUpgrade(Summary mail) {
    for (int n = 0; n < 8_000; n++) {
      mail.add(
          matching(created("/usr/share/" + n), "p" + n % 29)
              .sensitive("services")
              .packageRun(run("upgraded", null, false))
              .build());
    }
    IntStream.range(0, 887)
        .forEach(
            n ->
                mail.add(
                    created("/usr/lib/" + n + ".pyc")
                        .packageRun(run(null, "python-caches", false))
                        .build()));
  }
}
