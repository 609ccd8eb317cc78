package dev.watchpot.deliver.listener;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.format.EventJson;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Scanner;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookTest {
  private static final String SECRET = "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3";

  private record Request(String target, Headers headers, String body) {}

  private final List<Request> requests = new CopyOnWriteArrayList<>();
  private volatile HttpHandler reply = exchange -> exchange.sendResponseHeaders(204, -1);
  private HttpServer server;
  @TempDir Path home;

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.add(
              new Request(
                  exchange.getRequestURI().toString(),
                  exchange.getRequestHeaders(),
                  IOUtils.toString(exchange.getRequestBody(), UTF_8)));
          reply.handle(exchange);
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void theStandardsOwnLibraryAcceptsTheSignature() throws Exception {
    Event event = Samples.created("/é");
    listener("secret: " + SECRET + "\nheaders: {X-Token: abc}").onEvent(event);
    Request request = requests.get(0);
    assertThat(request.body()).isEqualTo(EventJson.of(event));
    assertThat(request.headers().getFirst("X-Token")).isEqualTo("abc");
    var headers = HttpHeaders.of(request.headers(), (name, value) -> true);
    var verifier = new com.standardwebhooks.Webhook(SECRET);
    verifier.verify(request.body(), headers);
    assertThatThrownBy(() -> verifier.verify(request.body() + " ", headers))
        .hasMessageContaining("signature");
  }

  @Test
  void aBatchIsAnArray() throws Exception {
    BatchListener listener = listener("per: batch");
    listener.onBatch(List.of(Samples.created("/a")));
    assertThat(requests.get(0).body()).isEqualTo("[" + EventJson.of(Samples.created("/a")) + "]");
    assertThat(listener.batchLimit()).isEqualTo(1_000);
  }

  @Test
  void aNameCannotBreakOutOfABody() throws Exception {
    listener("body: '{\"text\": \"{name}\"}'").onEvent(Samples.created("/a\", \"b\": \"\\"));
    assertThat(requests.get(0).body()).isEqualTo("{\"text\": \"a\\\", \\\"b\\\": \\\"\\\\\"}");
  }

  @ParameterizedTest
  @CsvSource({
    "503, soon, PT0S",
    "429, 120, PT2M",
    "302, 0, PT0S",
    "400, 0,",
    "410, 0,",
    "413, 0,",
    "422, 0,"
  })
  void theStatusSaysWhetherAndWhenToRetry(int status, String retryAfter, Duration pause) {
    reply =
        exchange -> {
          exchange.getResponseHeaders().add("Retry-After", retryAfter);
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          exchange.sendResponseHeaders(status, -1);
        };
    DeliveryException failure = failure("");
    assertThat(failure).hasMessageContaining("answered " + status);
    assertThat(failure.pause().orElse(null)).isEqualTo(pause);
    assertThat(requests).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "slack, application/json, /hunter2",
    "discord, application/json, /hunter2?wait=true",
    "teams, application/json, /hunter2",
    "text, text/plain; charset=utf-8, /hunter2"
  })
  void aMessageTellsOfAllEventsInOneRequest(String format, String type, String target)
      throws Exception {
    BatchListener listener = listener("format: " + format);
    listener.onBatch(manyEvents());
    assertThat(listener.batchLimit()).isEqualTo(Integer.MAX_VALUE);
    assertThat(requests)
        .singleElement()
        .satisfies(
            request -> {
              assertThat(request.body()).contains("2,000 changes");
              assertThat(request.headers().getFirst("Content-Type")).isEqualTo(type);
              assertThat(request.target()).isEqualTo(target);
            });
  }

  @Test
  void aMessageThatIsTooLargeIsShortenedAndNeverSplit() {
    answer(413, "");
    var failure =
        catchThrowableOfType(
            DeliveryException.class, () -> listener("format: text").onBatch(manyEvents()));
    assertThat(failure).matches(e -> !e.isTooLarge() && e.pause().isPresent());
    assertThat(requests).hasSize(2);
    assertThat(requests.get(1).body())
        .startsWith("2,000 changes")
        .hasSizeLessThan(requests.get(0).body().length() / 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      format: discord | 400 | {"message": "Cannot send an empty message"} | false | PT0S
      format: discord | 429 | {"retry_after": 0.25, "global": false} | true | PT0.25S
      format: teams | 200 | Webhook message delivery failed with error: Microsoft Teams endpoint returned HTTP error 502 | false | PT0S
      format: teams | 200 | Microsoft Teams endpoint returned HTTP error 429 | true | PT0S
      body: '["{summary}"]' | 400 | chat not found | false | PT0S
      body: "{}" | 200 | Webhook message delivery failed with error: it is gone | false | PT0S
      """)
  void aRefusedMessageIsQuotedAndTriedAgain(
      String keys, int status, String text, boolean pacing, Duration pause) {
    answer(status, text);
    DeliveryException failure = failure(keys);
    assertThat(failure).hasMessage("127.0.0.1 answered " + status + ": " + text);
    assertThat(failure.isRateLimited()).isEqualTo(pacing);
    assertThat(failure.pause()).contains(pause);
  }

  @ParameterizedTest
  @CsvSource({"400, 4096", "413, 4096", "422, 1024"})
  void aSummaryInABodyIsShortenedUntilItFits(int status, int limit) throws Exception {
    reply =
        exchange ->
            exchange.sendResponseHeaders(
                requests.get(requests.size() - 1).body().length() > limit ? status : 204, -1);
    listener("per: batch\nbody: '{\"text\": \"{summary}\"}'")
        .onBatch(
            IntStream.range(0, 30)
                .mapToObj(n -> Samples.created("/" + n + "x".repeat(230)))
                .toList());
    assertThat(requests).hasSizeGreaterThan(1).allMatch(one -> one.body().contains("30 changes"));
  }

  @ParameterizedTest
  @CsvSource({"429, 2.5, PT2.5S", "429, soon, PT33M8S", "503, 2.5, PT33M8S"})
  void discordsOwnHeaderCountsForARateLimit(int status, String reset, Duration pause) {
    reply =
        exchange -> {
          exchange.getResponseHeaders().add("Retry-After", "1988");
          exchange.getResponseHeaders().add("X-RateLimit-Reset-After", reset);
          exchange.sendResponseHeaders(status, -1);
        };
    assertThat(failure("format: discord").pause()).contains(pause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format: slack",
        "format: discord",
        "format: teams",
        "format: text",
        "body: '[\"{summary}\"]'"
      })
  void aTestSaysThatItIsOne(String keys) throws Exception {
    listener(keys)
        .onEvent(
            Event.builder(Event.Type.AWAKE, "w", Path.of("/w")).id("test-1").host("web1").build());
    assertThat(requests.get(0).body()).contains("A test message from web1").doesNotContain("awake");
  }

  @Test
  void anOlderTeamsHookSaysOneForSuccess() throws Exception {
    answer(200, "1");
    listener("format: teams").onEvent(Samples.created("/a"));
    assertThat(requests).hasSize(1);
  }

  @Test
  void aQuoteIsOneShortLineWithoutSecrets() {
    answer(404, "No /hunter2\r\n\u001b[2J for Bearer%20s3cr3tT0ken " + "and so on ".repeat(1_000));
    assertThat(failure("headers: {Authorization: Bearer s3cr3tT0ken}").getMessage())
        .startsWith("127.0.0.1 answered 404: No *** \\x1b[2J for ***%*** and so on")
        .hasSizeLessThan(240);
  }

  @Test
  void anAnswerThatStallsIsQuotedWithoutItsLastPiece() {
    reply =
        exchange -> {
          exchange.sendResponseHeaders(500, 0);
          exchange.getResponseBody().write("There is no /hunt".getBytes(UTF_8));
          exchange.getResponseBody().flush();
        };
    assertThat(failure("")).hasMessage("127.0.0.1 answered 500: There is no");
  }

  @Test
  void a407NamesTheKey() {
    answer(407, "");
    assertThat(failure("")).hasMessageContainingAll("407", "'proxy'");
  }

  @Test
  void aBodyTellsOfAWholeBatchOrGetsAWarning() throws Exception {
    listener("per: batch\nbody: '{\"n\": {count}, \"text\": \"{summary}\"}'").onBatch(manyEvents());
    assertThat(requests.get(0).body()).startsWith("{\"n\": 2000, \"text\": \"2,000 changes");
    assertThat(warnings()).isEmpty();
    listener("per: batch\nbody: '{\"text\": \"{event}\"}'");
    assertThat(warnings()).contains("config.yaml:7", "only of the last event");
  }

  @Test
  void equalSettingsShareAClientAndAnUnusedOneGoes() throws Exception {
    Callable<HttpClient> client =
        () ->
            new WebhookNetwork(Optional.of(URI.create("http://127.0.0.1:9")), Optional.empty())
                .client();
    assertThat(client.call()).isSameAs(client.call());
    var unused = new WeakReference<>(client.call());
    await()
        .until(
            () -> {
              System.gc();
              return unused.refersTo(null);
            });
  }

  @Test
  void aRefusedConnectionIsRetriedAndShowsNoSecret() {
    server.stop(0);
    assertThat(failure(""))
        .hasMessageStartingWith("cannot reach 127.0.0.1: connection refused")
        .matches(e -> e.pause().isPresent());
  }

  @Test
  void aKeptConnectionThatIsDroppedGetsOneMoreTryAtOnce() throws Exception {
    BatchListener listener = listener("");
    listener.onEvent(Samples.created("/a"));
    reply = HttpExchange::close;
    assertThatThrownBy(() -> listener.onEvent(Samples.created("/b")))
        .isInstanceOf(DeliveryException.class);
    assertThat(requests).hasSize(3);
  }

  @Test
  void aReplyThatNeverEndsIsHungUpOn() throws Exception {
    var hungUp = new CountDownLatch(1);
    reply =
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          try {
            while (true) {
              exchange.getResponseBody().write(new byte[1_024]);
            }
          } finally {
            hungUp.countDown();
          }
        };
    listener("").onEvent(Samples.created("/a"));
    assertThat(hungUp.await(10, SECONDS)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "secret: whsec_hunter2!",
        "body: hunter2",
        "format: slak",
        "proxy: http://me:hunter2@host",
        "proxy: https://me:hunter2@host:1",
        "proxy: http://me:1/hunter2@host:1",
        "proxy: http://me:hunter2@host:65536",
        "ca-file: missing.pem",
        "ca-file: config.yaml",
        "ca-file: .",
        "headers: {Host: hunter2}",
        "headers: {A: \"hunter2\\nB: c\"}"
      })
  void aMistakeShowsNoSecret(String keys) {
    assertThatThrownBy(() -> listener(keys))
        .hasMessageContaining("config.yaml:6")
        .hasMessageNotContaining("hunter2");
  }

  private void answer(int status, String text) {
    reply =
        exchange -> {
          exchange.sendResponseHeaders(status, 0);
          exchange.getResponseBody().write(text.getBytes(UTF_8));
          exchange.close();
        };
  }

  private String warnings() throws Exception {
    return new ConfigFile(home.resolve("config.yaml"), Map.of())
        .read().warnings().stream().filter(line -> line.contains("body:")).collect(joining());
  }

  private static List<Event> manyEvents() {
    return IntStream.range(0, 2_000)
        .mapToObj(n -> Samples.created("/" + "d".repeat(60) + n % 30 + "/" + n))
        .toList();
  }

  private DeliveryException failure(String keys) {
    return catchThrowableOfType(
        DeliveryException.class, () -> listener(keys).onEvent(Samples.created("/a")));
  }

  /** The client notices the cut either before or after it has handed over the status. */
  @Test
  void aStatusCountsEvenIfItsBodyIsCutOff() throws Exception {
    try (var rude = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      Listener listener =
          Samples.route(home, "type: webhook\nurl: http://127.0.0.1:" + rude.getLocalPort())
              .listener();
      for (int i = 0; i < 100; i++) {
        var call =
            CompletableFuture.supplyAsync(
                () -> catchThrowable(() -> listener.onEvent(Samples.created("/a"))));
        try (Socket client = rude.accept()) {
          // The body is one line of JSON, and all of it must have come before the answer.
          new Scanner(client.getInputStream(), UTF_8).findWithinHorizon("}", 0);
          client.getOutputStream().write("HTTP/1.0 503 Busy\r\n\r\nhalf a".getBytes(UTF_8));
          client.setSoLinger(true, 0);
        }
        assertThat(call.get(20, SECONDS)).hasMessageContaining("answered 503");
      }
    }
  }

  private BatchListener listener(String keys) throws Exception {
    String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/hunter2";
    return (BatchListener)
        Samples.route(home, "type: webhook\nurl: " + url + "\n" + keys).listener();
  }
}
