package dev.watchpot.shipped;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Ecs;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventParser;
import dev.watchpot.format.Json;
import dev.watchpot.testing.Manual;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Samples;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The steps of docs/ecs.md on a real OpenSearch. It runs only when it is named, with -Dit.test. */
class OpenSearchTrial extends OnDisk {
  private static final Path PAGE = Path.of("docs/ecs.md");
  private static final Path OLD_DOCUMENTS =
      Path.of("src/test/resources/dev/watchpot/shipped/ecs-1.1.0.ndjson");
  private static final String INTAKE = "/watchpot-new/_doc?pipeline=watchpot&op_type=index";

  private static OpenSearch server;

  @BeforeAll
  static void followTheManual(@TempDir Path folder) throws IOException {
    server = new OpenSearch(folder);
    Shell.sh(Path.of("."), example("sh", 0).replace("/usr/share/doc/watchpot", "config"));
    Shell.sh(Path.of("."), example("sh", 1));
  }

  @AfterAll
  static void stopTheServer() {
    if (server != null) {
      server.close();
    }
  }

  @Test
  void everyEventOfTheProgramIsIndexedAndFound() throws Exception {
    Program run = startUnprivileged();
    step(run, "echo 2026-01-01 >2026-01-01; ln -s 2026-01-01 date; ln -s no-date link", "/link");
    step(run, "seq 3000 >long; head -c 40000 /dev/zero | tr '\\0' x >word", "/word");
    step(run, "seq 2 2 6000 >long", "\"modified\"");
    step(run, "touch $'bad\\xff' $'two\\nlines'; install -m 6755 /dev/null tool", "/tool");
    step(
        run,
        "for name in a a.b . .. ' ' a. $'\\xff' '\\134xff' $(seq 60); do "
            + "setfattr -n \"user.$name\" -v 1 long; done",
        "user.60");
    step(run, "mv word other", "\"moved\"");
    step(run, "rm other; mkdir -m 0 shut", "\"unreadable\"");
    step(run, "chmod 755 shut", "\"readable\"");
    step(run, "true", "\"bored\"");
    step(run, "touch last", "\"awake\"");
    run.awaitLine("\"heartbeat\"");
    List<Json> logged = events(run);

    assertThat(logged)
        .map(event -> event.object("watchpot").text("event").orElseThrow())
        .containsAll(Stream.of(Event.Type.values()).map(Words::of).toList());
    await()
        .atMost(ofMinutes(1))
        .untilAsserted(() -> assertThat(server.search("host.name:live")).containsAll(logged));
    String hash = sh("sha256sum 2026-01-01").substring(0, 64);
    assertThat(names("file.hash.sha256:" + hash)).containsOnly("2026-01-01");
    assertThat(names("file.inode:" + sh("stat -c %i long").strip())).containsOnly("long");
    assertThat(names("file.setuid:true AND file.setgid:true AND host.os.type:linux"))
        .containsOnly("tool");
    assertThat(names("file.owner:" + System.getProperty("user.name"))).contains("long", "tool");
    assertThat(names("file.target_path:no-date")).containsOnly("link");
    assertThat(names("watchpot.changed:xattrs")).containsOnly("long");
    assertThat(names("watchpot.diff:1001")).containsOnly("long");
    assertThat(names("watchpot.path_base64:*")).containsOnly("bad\uFFFD");
    assertThat(sh(example("sh", 2).replace("/etc/passwd", w + "/tool")))
        .contains(w + "/tool")
        .doesNotContain(w + "/long");
  }

  @Test
  void documentsOfTheFirstReleaseWithEcsAreTakenAndKeptOnce() throws Exception {
    List<String> documents = Files.readAllLines(OLD_DOCUMENTS);
    for (String document : documents) {
      index(document);
      index(document);
    }
    assertThat(server.search("host.name:old")).isNotEmpty().hasSameSizeAs(documents);
  }

  @Test
  void withoutTheTemplateSomeOfThemAreRefused() throws Exception {
    int refused = 0;
    for (String document : Files.readAllLines(OLD_DOCUMENTS)) {
      refused += server.post("/plain/_doc", document).statusCode() == 400 ? 1 : 0;
    }
    assertThat(refused).isPositive();
  }

  @Test
  void aWriterIsFoundBesideExtremeValuesAndUnknownFields() throws Exception {
    var stat = new Stat(Long.MAX_VALUE, Instant.MAX, Instant.MIN, 0, 4_294_967_295L, 0, null, null);
    Event odd =
        Samples.event(Event.Type.CREATED, Path.of("/deep".repeat(10_000))).after(stat).build();
    Json written =
        Json.parse(EventJson.of(odd).getBytes(UTF_8))
            .with("by", List.of(Json.of("pid", 7, "name", "vi", "uid", 1000, "user", "alice")));
    String document = Ecs.of(EventParser.event(written, FileSystems.getDefault()));
    for (String later : List.of("\"2026-01-01\"", "\"text\"", "{\"a\":1}", "[true]")) {
      index(document.replace("\"watchpot\":{", "\"watchpot\":{\"later\":" + later + ","));
    }
    assertThat(server.search("user.name:alice AND process.name:vi AND watchpot.by.uid:1000"))
        .singleElement()
        .satisfies(found -> assertThat(found.object("watchpot").fields()).containsKey("later"));
  }

  private Program startUnprivileged() throws IOException {
    Path config =
        config(
            "compare: content, diff: all, settle: 200ms, heartbeat: 2s, bored-after: 3s, when-bored: alert",
            "host: live\nlog: {format: ecs}\n"
                + example("yaml", 0).replace("[watching,", "[heartbeat, watching,"));
    return start(Shell.withoutCapabilities(Program.command("run", "-c", config)));
  }

  private void step(Program run, String script, String awaited) {
    int from = run.lineCount();
    sh(script);
    run.awaitLine(from, line -> line.contains(awaited), ofMinutes(1));
  }

  private static List<Json> events(Program run) throws IOException {
    List<Json> events = new ArrayList<>();
    for (String line : run.lines()) {
      if (line.contains("\"watchpot\":{")) {
        events.add(Json.parse(line.getBytes(UTF_8)));
      }
    }
    return events;
  }

  private static List<String> names(String query) throws Exception {
    return server.search("host.name:live AND " + query).stream()
        .map(document -> document.object("file").text("name").orElseThrow())
        .toList();
  }

  private static void index(String document) throws Exception {
    var answer = server.post(INTAKE, document);
    assertThat(answer.statusCode()).as(answer.body()).isIn(200, 201);
  }

  private static String example(String language, int index) throws IOException {
    return Manual.examples(PAGE, language)
        .get(index)
        .replace("http://localhost:9200", server.url());
  }
}
