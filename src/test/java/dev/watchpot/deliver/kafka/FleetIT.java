package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.SAME_THREAD;

import dev.watchpot.deliver.kafka.client.ApacheClient;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import dev.watchpot.testing.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These tests take longest, so they begin first. */
@Order(1)
@Slow
@Execution(value = SAME_THREAD, reason = "one test stops the broker")
class FleetIT extends OnDisk {
  private static Broker broker;

  @BeforeAll
  static void startBroker(@TempDir Path folder) throws Exception {
    broker = new Broker(folder);
    // On a busy machine, a topic that is made at its first use can cost a failed attempt.
    broker.createTopic("secure", Map.of());
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Test
  void nothingIsLostOrDoubledWhenBothSidesCrash() throws Exception {
    Path config = config("", "state-dir: state\nhost: web1\n" + listener("crash", ""));
    Program first = start(config);
    sh("touch {100..199}");
    await().until(() -> history(config, "--event", "created").lines().count() == 100);
    broker.close();
    sh("touch {200..299}");
    first.awaitLine("/299");
    first.stop("KILL");
    start(config);
    broker.start();
    await()
        .atMost(ofMinutes(2))
        .until(() -> history(config, "--event", "created").contains("/299"));
    assertThat(
            history(config, "--event", "created")
                .lines()
                .map(line -> line.replaceFirst(".* web1 .*/", "")))
        .containsExactlyElementsOf(IntStream.range(100, 300).mapToObj(Integer::toString).toList());
  }

  @Test
  void aHostThatVanishedIsSilentAndOneThatWasStoppedIsNot() throws Exception {
    Path reader = Files.writeString(home.resolve("reader.yaml"), listener("hosts", ""));
    assertThat(Program.call("check", "-c", reader).status()).isZero();
    assertThat(status(reader).err()).contains("nothing is known about any host", "does not exist");
    Program stopped = start(config("heartbeat: 300ms", "host: stopped\n" + listener("hosts", "")));
    Program killed =
        start(config("heartbeat: 300ms", "host: killed\n" + listener("hosts", ", format: ecs")));
    await().until(() -> history(reader, "--event", "watching").lines().count() == 2);
    stopped.stop("TERM");
    killed.stop("KILL");
    try (var stranger =
        new KafkaProducer<>(
            Map.<String, Object>of("bootstrap.servers", "127.0.0.1:" + broker.port),
            new StringSerializer(),
            new StringSerializer())) {
      List.of("not JSON", "{}")
          .forEach(value -> stranger.send(new ProducerRecord<>("hosts", value)));
    }
    await().until(() -> Program.call("status", "--fleet", "-c", reader).status() == 1);
    Shell.Result status = Program.call("status", "--fleet", "-c", reader);
    assertThat(status.out())
        .containsPattern("killed +silent")
        .containsPattern("stopped +stopped on purpose");
    assertThat(status.err()).hasLineCount(1);
    assertThat(history(reader, "--host", "killed", "--summary")).isEqualTo("No changes.\n");
    assertThat(history(reader, "--host", "killed"))
        .contains("killed", "watching")
        .doesNotContain("stopped");
    assertThat(history(reader)).doesNotContain("heartbeat");
    assertThat(history(reader, "--event", "heartbeat")).contains("stopped on purpose");
    assertThat(history(reader, "--json")).contains("stopped on purpose");
  }

  @ParameterizedTest
  @CsvSource({"json", "ecs"})
  void aHostWithAProblemNeedsAttentionUntilItIsForgotten(String format) throws Exception {
    Path config =
        config(
            "heartbeat: 300ms, bored-after: 1s, when-bored: alert",
            "state-dir: state\nhost: web1\n" + listener("ill-" + format, ", format: " + format));
    Program run = start(config);
    await().until(() -> status(config).out().contains("web1: [w] is bored"));
    assertThat(status(config).status()).isEqualTo(1);
    assertThat(Program.call("status", "-c", config).out()).contains("topic ill-" + format);
    run.stop("KILL");

    assertThat(Program.call("forget", "--fleet", "web1", "-c", config).status()).isZero();
    assertThat(status(config).out()).startsWith("No host");
    assertThat(history(config, "--json").lines()).isNotEmpty().doesNotHaveDuplicates();
  }

  @Test
  void aMistypedNameIsAnErrorAndAQuietOneIsNot() throws Exception {
    Path config = config("", "host: web1\n" + listener("typos", ""));
    start(config);
    await().until(() -> history(config).contains("watching"));
    Shell.Result host = Program.call("history", "--fleet", "-c", config, "--host", "wbe1");
    assertThat(host.status()).isEqualTo(2);
    assertThat(host.err()).contains("no host 'wbe1'; the nearest is 'web1'");
    assertThat(Program.call("history", "--fleet", "-c", config, "--watch", "v").err())
        .contains("no watch 'v'; the nearest is 'w'");
    assertThat(
            Program.call("history", "--fleet", "-c", config, "--host", "web1", "--since", "1ms")
                .status())
        .isZero();
  }

  @Test
  void aHostThatStopsWithABacklogNeedsAttention() throws Exception {
    Path config =
        config("", "state-dir: state\nhost: web1\n" + listener("backlog", ", at-most-every: 1h"));
    Program run = start(config);
    await().until(() -> history(config).contains("watching"));
    sh("touch f");
    run.awaitLine("created");
    run.stop("TERM");
    Shell.Result status = status(config);
    assertThat(status.out()).containsPattern("web1: stopped with \\d events? not sent");
    assertThat(status.status()).isEqualTo(1);

    start(config("", "state-dir: state\nhost: web1\n" + listener("backlog", "")));
    await().until(() -> status(config).status() == 0);
    assertThat(status(config).err()).isEmpty();
  }

  @Test
  void recordsThatAreRefusedForTheirTimeArriveInOrder() throws Exception {
    broker.createTopic("times", Map.of("message.timestamp.before.max.ms", "600000"));
    var topic = new Topic(List.of("127.0.0.1:" + broker.port), "times", Map.of());
    long now = System.currentTimeMillis();
    long day = 86_400_000;
    List<String> values = new ArrayList<>();
    try (Client.Sender sender = new ApacheClient().sender(topic)) {
      for (List<Long> times :
          List.of(List.of(now - day, now - day, now), List.of(now + day, now + day))) {
        List<Client.Message> messages = new ArrayList<>();
        for (long time : times) {
          values.add("record " + values.size());
          messages.add(
              new Client.Message(
                  0, new byte[] {1}, values.get(values.size() - 1).getBytes(UTF_8), time));
        }
        sender.send(messages);
      }
    }
    List<String> read = new ArrayList<>();
    try (Client.Reader reader = new ApacheClient().reader(topic, Instant.EPOCH)) {
      while (!reader.unfinished().isEmpty()) {
        reader.poll(Set.of()).forEach(one -> read.add(new String(one.value(), UTF_8)));
      }
    }
    assertThat(read).isEqualTo(values);
  }

  @ParameterizedTest
  @CsvSource({"zstd", "snappy", "lz4"})
  void nativeCompressionWorksWithATempFolderThatIsNoexec(String type) throws Exception {
    mount("mount -t tmpfs -o noexec none w");
    Path config =
        config("exclude: '*'", listener(type, ", properties: {compression.type: " + type + "}"));
    start(withTempFolder("run", "-c", config));
    await().until(() -> history(config).contains("watching"));
    Program reader = launch(withTempFolder("history", "--fleet", "--json", "-c", config));
    reader.awaitLine("watching");
    assertThat(reader.lines()).singleElement().asString().startsWith("{");
  }

  @Test
  void aRecordThatIsTooLargeGoesWithoutItsDiffAndInItsTurn() throws Exception {
    Path config = config("diff: all", listener("large", ""));
    Program run = start(config);
    sh("head -c 12000 /dev/urandom | base64 >../a; echo small >../b; mv ../a ../b .");
    run.awaitLine("went without its diff");
    await().until(() -> history(config).contains("+small"));
    assertThat(history(config, "--event", "created"))
        .containsSubsequence("/a (no diff: too large for the topic)", "/b");
  }

  @ParameterizedTest
  @CsvSource({
    "Right9Password, true, ''",
    "Wrong9Password, true, login",
    "Right9Password, false, certificate"
  })
  void tlsAndSaslWorkOrSayWhatIsWrong(String password, boolean trusted, String word)
      throws Exception {
    String properties =
        ", properties: {security.protocol: SASL_SSL, sasl.mechanism: PLAIN,"
            + (trusted
                ? " ssl.truststore.password: changeit, ssl.truststore.location: "
                    + broker.trustStore()
                    + ","
                : "")
            + " sasl.jaas.config: 'org.apache.kafka.common.security.plain.PlainLoginModule required username=\"host\" password=\""
            + password
            + "\";'}";
    Path config =
        config(
            "",
            "state-dir: state\n"
                + listener("secure", properties)
                    .replace(":" + broker.port, ":" + (broker.port + 1)));
    Program run = start(config);
    if (word.isEmpty()) {
      await().until(() -> history(config).contains("watching"));
    } else {
      assertThat(run.awaitLine("is failing")).contains(word);
      assertThat(Program.call("status", "-c", config).out())
          .contains(word)
          .doesNotContain(password);
    }
    assertThat(run.lines())
        .hasSize(word.isEmpty() ? 1 : 2)
        .noneMatch(line -> line.contains(password));
  }

  private ProcessBuilder withTempFolder(Object... words) {
    ProcessBuilder command = Program.command(words);
    command.environment().put("WATCHPOT_JAVA_OPTS", "-Djava.io.tmpdir=" + w);
    return command;
  }

  private static Shell.Result status(Path config) {
    return Program.call("status", "--fleet", "-c", config);
  }

  private static String listener(String topic, String more) {
    return "listeners: {k: {type: kafka, brokers: '127.0.0.1:"
        + broker.port
        + "', topic: "
        + topic
        + more
        + "}}";
  }

  private static String history(Path config, Object... words) {
    return Program.call(
            Stream.concat(Stream.of("history", "--fleet", "-c", config), Stream.of(words))
                .toArray())
        .out();
  }
}
