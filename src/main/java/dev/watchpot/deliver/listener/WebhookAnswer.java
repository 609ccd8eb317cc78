package dev.watchpot.deliver.listener;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.text.Durations;
import java.net.http.HttpHeaders;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a receiver has said to a request.
 *
 * @param text the start of the body, which may repeat secrets of the request
 * @param pause how long it asks to be left alone
 */
record WebhookAnswer(int status, String text, Duration pause) {
  private static final String SECONDS_FORM = "\\d{1,15}(?:\\.\\d+)?";
  private static final Pattern DISCORD_PAUSE =
      Pattern.compile("\"retry_after\"\\s*:\\s*(" + SECONDS_FORM + ")");
  private static final Pattern TEAMS_FAILURE =
      Pattern.compile(
          "\\W*(?:Webhook message delivery failed|Microsoft Teams endpoint returned)(?:.*HTTP error (\\d{3}))?");

  /**
   * Ends the exchange. It waits for the body of a 2xx answer only if that may tell of a failure.
   */
  static WebhookAnswer read(
      int status, HttpHeaders headers, BodyStart start, boolean mayHideFailure)
      throws InterruptedException {
    // A proxy's refusal to open a tunnel comes without one.
    String text = start.head() == null ? "" : start.take(mayHideFailure || status / 100 != 2);
    Matcher inBody = DISCORD_PAUSE.matcher(text);
    String retryAfter =
        headers.firstValue("Retry-After").orElse(inBody.find() ? inBody.group(1) : "0");
    // Discord's older API counts those two in milliseconds, but this one always in seconds.
    Optional<String> reset =
        headers
            .firstValue("X-RateLimit-Reset-After")
            .filter(seconds -> status == 429 && seconds.matches(SECONDS_FORM));
    return new WebhookAnswer(status, text, pause(reset.orElse(retryAfter)));
  }

  boolean isSuccess() {
    return status / 100 == 2 && !TEAMS_FAILURE.matcher(text).lookingAt();
  }

  /** Returns whether it has this status, be it in the body, where an older Teams hook puts it. */
  boolean means(int code) {
    Matcher teams = TEAMS_FAILURE.matcher(text);
    return status == code || (teams.lookingAt() && Integer.toString(code).equals(teams.group(1)));
  }

  /** Few services say 413 to a text that is too long. Telegram and Discord say 400. */
  boolean mayMeanTooLong() {
    return means(400) || means(413) || means(422);
  }

  private static Duration pause(String retryAfter) {
    try {
      return retryAfter.matches(SECONDS_FORM)
          ? Duration.ofMillis((long) Math.ceil(Double.parseDouble(retryAfter) * 1_000))
          : Durations.max(
              Duration.ZERO,
              Duration.between(
                  Instant.now(),
                  ZonedDateTime.parse(retryAfter, DateTimeFormatter.RFC_1123_DATE_TIME)));
    } catch (DateTimeParseException e) {
      return Duration.ZERO;
    }
  }

  /** The start of a body, which may be endless or never come. */
  static final class BodyStart implements HttpResponse.BodySubscriber<BodyStart> {
    private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
    private final CountDownLatch enough = new CountDownLatch(1);

    @GuardedBy("this")
    private final ByteBuffer bytes = ByteBuffer.allocate(2_048);

    @GuardedBy("this")
    private boolean whole;

    private volatile HttpResponse.@Nullable ResponseInfo head;

    /** Takes the status and the headers, and returns itself to take the body. */
    BodyStart after(HttpResponse.ResponseInfo received) {
      head = received;
      return this;
    }

    HttpResponse.@Nullable ResponseInfo head() {
      return head;
    }

    @Override
    public CompletionStage<BodyStart> getBody() {
      return CompletableFuture.completedStage(this);
    }

    @Override
    public void onSubscribe(Flow.Subscription source) {
      source.request(Long.MAX_VALUE);
      subscription.complete(source);
    }

    @Override
    public synchronized void onNext(List<ByteBuffer> pieces) {
      for (ByteBuffer piece : pieces) {
        while (piece.hasRemaining() && bytes.hasRemaining()) {
          bytes.put(piece.get());
        }
      }
      if (!bytes.hasRemaining()) {
        enough.countDown();
      }
    }

    @Override
    public void onError(Throwable failure) {
      enough.countDown();
    }

    @Override
    public synchronized void onComplete() {
      whole = bytes.hasRemaining();
      enough.countDown();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Hanging up has no result.
    private String take(boolean wanted) throws InterruptedException {
      try {
        return wanted ? text(enough.await(1, SECONDS)) : "";
      } finally {
        subscription.thenAccept(Flow.Subscription::cancel);
      }
    }

    private synchronized String text(boolean inTime) {
      String text = new String(bytes.array(), 0, bytes.position(), UTF_8);
      // Half of a secret would not be recognized as one.
      return inTime && whole ? text : text.replaceFirst("(?<!\\S)\\S*+\\z", "");
    }
  }
}
