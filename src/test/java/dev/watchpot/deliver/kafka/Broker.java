package dev.watchpot.deliver.kafka;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.Certificate;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;

/** A real broker on loopback: plain on {@link #port}, and with TLS and SASL on the next port. */
final class Broker implements AutoCloseable {
  static final String PASSWORD = "Right9Password";

  final int port;
  private final Path folder;
  private Process process;

  Broker(Path folder) throws Exception {
    this.folder = folder;
    port = freePorts();
    Files.copy(Certificate.LOOPBACK.keyStore(), trustStore());
    Files.writeString(
        folder.resolve("server.properties"),
        """
        process.roles=broker,controller
        node.id=1
        log.dirs=data
        listeners=PLAINTEXT://127.0.0.1:%d,SASL_SSL://127.0.0.1:%d,CONTROLLER://127.0.0.1:%3$d
        controller.listener.names=CONTROLLER
        listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
        controller.quorum.voters=1@127.0.0.1:%3$d
        broker.session.timeout.ms=2000
        broker.heartbeat.interval.ms=500
        num.partitions=3
        message.max.bytes=6000
        log.cleaner.dedupe.buffer.size=2097152
        ssl.keystore.location=keys.p12
        ssl.keystore.password=changeit
        sasl.enabled.mechanisms=PLAIN
        listener.name.sasl_ssl.plain.sasl.jaas.config=\
        org.apache.kafka.common.security.plain.PlainLoginModule required user_host="%4$s";
        """
            .formatted(port, port + 1, port + 2, PASSWORD));
    assertThat(
            java("kafka.tools.StorageTool", "format", "-t", "dGVzdGluZy13YXRjaHBvdA", "-c")
                .waitFor())
        .as(() -> Shell.sh(folder, "tail -5 log"))
        .isZero();
    start();
  }

  Path trustStore() {
    return folder.resolve("keys.p12");
  }

  void createTopic(String name, Map<String, String> settings) throws Exception {
    try (var admin =
        Admin.create(Map.<String, Object>of("bootstrap.servers", "127.0.0.1:" + port))) {
      admin.createTopics(List.of(new NewTopic(name, 3, (short) 1).configs(settings))).all().get();
    }
  }

  void start() throws IOException {
    process = java("kafka.Kafka");
    await()
        .atMost(ofMinutes(2))
        .ignoreExceptions()
        .untilAsserted(() -> new Socket("127.0.0.1", port).close());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  private Process java(String... words) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path")));
    Collections.addAll(command, words);
    command.add("server.properties");
    return new ProcessBuilder(command)
        .directory(folder.toFile())
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("log").toFile())
        .start();
  }

  private static int freePorts() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int first = 21_000; ; first += 3) {
      try (var one = new ServerSocket(first, 1, loopback);
          var two = new ServerSocket(first + 1, 1, loopback);
          var three = new ServerSocket(first + 2, 1, loopback)) {
        return first;
      } catch (IOException e) {
        assertThat(first).isLessThan(22_000);
      }
    }
  }
}
