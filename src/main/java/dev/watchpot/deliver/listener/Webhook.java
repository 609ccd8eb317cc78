package dev.watchpot.deliver.listener;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Redactor;
import dev.watchpot.base.text.Urls;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ProtocolException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** POSTs events, signed as Standard Webhooks specifies. */
final class Webhook implements TestableListener {
  static final String HMAC = "HmacSHA256";
  private static final int LONGEST_QUOTE = 203;

  /** The statuses that say that this request will never succeed. */
  private static final Set<Integer> FINAL = Set.of(400, 410, 422);

  private final URI url;
  private final HttpRequest template;
  private final @Nullable SecretKeySpec key;
  private final WebhookBody body;
  private final WebhookNetwork network;
  private final Redactor secrets;

  /** Made at the first delivery. The cache of clients holds it only weakly. */
  private @Nullable HttpClient client;

  private boolean answered;

  Webhook(
      URI url,
      HttpRequest template,
      @Nullable SecretKeySpec key,
      WebhookBody body,
      WebhookNetwork network,
      Redactor secrets) {
    this.url = url;
    this.template = template;
    this.key = key;
    this.body = body;
    this.network = network;
    this.secrets = secrets;
  }

  @Override
  public BatchListener copy() {
    return new Webhook(url, template, key, body, network, secrets);
  }

  @Override
  public int batchLimit() {
    return body.batchLimit();
  }

  @Override
  public void onBatch(List<Event> events)
      throws DeliveryException, InterruptedException, GeneralSecurityException {
    Iterator<String> bodies = body.of(events).iterator();
    WebhookAnswer answer;
    try {
      do {
        answer = send(request(events, bodies.next()));
      } while (answer.mayMeanTooLong() && bodies.hasNext());
    } catch (IOException e) {
      // The client's own words may quote what it could not parse.
      String why = e instanceof ProtocolException ? quote(Words.why(e)) : network.why(e);
      throw DeliveryException.retryAfter(
          "cannot reach " + Urls.host(url) + network.through() + ": " + why + network.hint(),
          Duration.ZERO);
    }
    if (!answer.isSuccess()) {
      throw refusal(answer);
    }
  }

  private DeliveryException refusal(WebhookAnswer answer) {
    int status = answer.status();
    String server = Urls.host(url) + network.through();
    if (status == 407) {
      return DeliveryException.retryAfter(
          "cannot reach " + server + " (407): " + network.loginAdvice(), answer.pause());
    }
    String quote = quote(answer.text());
    String words =
        server
            + " answered "
            + status
            + (status / 100 == 3 ? ", and redirects are not followed" : "")
            + (quote.isEmpty() ? "" : ": " + quote);
    if (answer.means(429)) {
      return DeliveryException.rateLimited(words, answer.pause());
    } else if (body.isMessage() && status != 410) {
      // Fewer events make no smaller message, and what refuses one is most likely a setting.
      return DeliveryException.retryAfter(words, answer.pause());
    } else if (status == 413) {
      return DeliveryException.tooLarge(words);
    }
    return FINAL.contains(status)
        ? DeliveryException.permanent(words)
        : DeliveryException.retryAfter(words, answer.pause());
  }

  /** Returns the start of what another machine has said, as one line that may be logged. */
  private String quote(String answer) {
    return Names.printable(
        Words.cut(secrets.redact(answer).replaceAll("\\s+", " ").strip(), LONGEST_QUOTE));
  }

  /** A server may close a kept connection just as it is used again, which is no failure of its. */
  private WebhookAnswer send(HttpRequest request)
      throws IOException, InterruptedException, GeneralSecurityException {
    if (client == null) {
      client = network.client();
    }
    boolean mayBeStale = answered;
    answered = false;
    var start = new WebhookAnswer.BodyStart();
    try {
      HttpResponse<?> response = client.send(request, start::after);
      answered = true;
      return WebhookAnswer.read(
          response.statusCode(), response.headers(), start, body.mayGoToTeams());
    } catch (IOException e) {
      // A server that hangs up in the middle of its body has still given its answer.
      HttpResponse.ResponseInfo head = start.head();
      if (head != null) {
        return WebhookAnswer.read(head.statusCode(), head.headers(), start, body.mayGoToTeams());
      }
      if (!mayBeStale || e instanceof HttpConnectTimeoutException) {
        throw e;
      }
      return send(request);
    }
  }

  private HttpRequest request(List<Event> events, String text)
      throws GeneralSecurityException, UnknownHostException {
    byte[] bytes = text.getBytes(UTF_8);
    // The halves of a batch that was split are other messages.
    String id = events.get(0).id() + (events.size() == 1 ? "" : "_" + events.size());
    String timestamp = Long.toString(Instant.now().getEpochSecond());
    HttpRequest.Builder request =
        HttpRequest.newBuilder(template, (name, value) -> true)
            .POST(HttpRequest.BodyPublishers.ofByteArray(bytes))
            .setHeader("webhook-id", id)
            .setHeader("webhook-timestamp", timestamp);
    if (url.getHost() == null) {
      // Java's client takes no name with an underscore, as Docker gives out, so it gets the
      // address.
      request
          .uri(Urls.at(url, InetAddress.getByName(Urls.host(url))))
          .setHeader("Host", Urls.server(url));
    }
    if (key != null) {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(key);
      mac.update((id + "." + timestamp + ".").getBytes(UTF_8));
      request.setHeader(
          "webhook-signature", "v1," + Base64.getEncoder().encodeToString(mac.doFinal(bytes)));
    }
    return request.build();
  }
}
