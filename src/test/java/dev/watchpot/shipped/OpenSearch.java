package dev.watchpot.shipped;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.format.Json;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A real server on the loopback address, with all its files in one scratch folder. */
final class OpenSearch implements AutoCloseable {
  private final HttpClient client = HttpClient.newHttpClient();
  private final Program server;
  private final String url;

  OpenSearch(Path folder) throws IOException {
    String home = System.getProperty("opensearch.home");
    assertThat(home).as("-Dopensearch.home, the folder that holds bin/opensearch").isNotNull();
    Files.writeString(
        folder.resolve("settings"),
        """
        network.host: 127.0.0.1
        http.port: 0
        transport.port: 0
        discovery.type: single-node
        cluster.routing.allocation.disk.threshold_enabled: false
        """);
    // It writes into its own folder, and refuses to run as root.
    Shell.sh(
        folder,
        "cp -RL '%s'/. .; mkdir -p plugins; mv settings config/opensearch.yml".formatted(home)
            + (Shell.isRoot() ? "; chown -R nobody ." : ""));
    var command = new ProcessBuilder("bin/opensearch").directory(folder.toFile());
    if (Shell.isRoot()) {
      command.command().addAll(0, List.of("setpriv", "--reuid=nobody"));
    }
    command.environment().put("OPENSEARCH_JAVA_HOME", System.getProperty("java.home"));
    command.environment().put("OPENSEARCH_TMPDIR", folder.toString());
    command.environment().put("OPENSEARCH_JAVA_OPTS", "-Xms384m -Xmx384m -XX:TieredStopAtLevel=1");
    server = new Program(command);
    try {
      url =
          server
              .awaitLine(
                  0, line -> line.matches(".*HttpServerTransport.*publish_address.*"), ofMinutes(3))
              .replaceFirst(".*publish_address \\{(.*?)}.*", "http://$1");
      server.awaitLine("indices into cluster_state");
    } catch (AssertionError e) {
      server.close();
      throw e;
    }
  }

  String url() {
    return url;
  }

  HttpResponse<String> post(String path, String body) throws IOException, InterruptedException {
    return client.send(
        HttpRequest.newBuilder(URI.create(url + path))
            .timeout(ofMinutes(1))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  /** Returns the documents that a query finds in Watchpot's indexes. */
  List<Json> search(String query) throws IOException, InterruptedException {
    post("/_refresh", "");
    var answer = post("/watchpot-*/_search?size=10000&q=" + URLEncoder.encode(query, UTF_8), "");
    assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
    return Json.parse(answer.body().getBytes(UTF_8)).object("hits").objects("hits").stream()
        .map(hit -> hit.object("_source"))
        .toList();
  }

  @Override
  public void close() {
    server.close();
  }
}
