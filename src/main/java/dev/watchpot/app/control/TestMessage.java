package dev.watchpot.app.control;

import dev.watchpot.api.Event;
import dev.watchpot.app.config.Settings;
import dev.watchpot.base.linux.HostName;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.listener.TestableListener;
import dev.watchpot.deliver.summary.Summary;
import dev.watchpot.format.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Sends one message through a listener, past its waits and its backlog. */
public final class TestMessage {
  /** Somebody waits for the outcome, so even {@code timeout: never} has an end. */
  private static final Duration LONGEST = Duration.ofMinutes(10);

  private static final String NAME = "watchpot-test";

  private TestMessage() {}

  /** Returns how many milliseconds a test may take, by the name of each listener. */
  public static Json limits(Settings settings) {
    Map<String, Long> limits = new LinkedHashMap<>();
    settings.routes().forEach(route -> limits.put(route.name(), limit(route).toMillis()));
    return new Json(limits);
  }

  /**
   * Returns an object that has an {@code error} if the message was not taken.
   *
   * @throws UsageException if there is no such listener, or it cannot be tested
   */
  public static Json send(Settings settings, String name) throws InterruptedException {
    Route route =
        settings.routes().stream()
            .filter(one -> one.name().equals(name))
            .findFirst()
            .orElseThrow(() -> unknown(name, limits(settings).fields().keySet()));
    if (!(route.listener() instanceof TestableListener listener)) {
      throw new UsageException(
          "the listener "
              + Words.quoted(name)
              + " was not run: only a webhook or mail listener can be tested; to try this one, change a watched file");
    }
    var sending =
        new FutureTask<Boolean>(
            () -> {
              listener.copy().onBatch(List.of(event(settings)));
              return true;
            });
    Threads.start(NAME, sending);
    try {
      sending.get(limit(route).toMillis(), TimeUnit.MILLISECONDS);
      return Json.of();
    } catch (ExecutionException e) {
      return Json.of("error", Words.why(Objects.requireNonNullElse(e.getCause(), e)));
    } catch (TimeoutException e) {
      return Json.of("error", "timed out after " + Durations.format(limit(route)));
    } finally {
      sending.cancel(true);
    }
  }

  /** Returns the mistake of naming a listener that is not among {@code names}. */
  public static IllegalArgumentException unknown(String name, Collection<String> names) {
    return new UsageException(
        "there is no listener "
            + Words.quoted(name)
            + Words.hint(name, names)
            + "; the config has "
            + (names.isEmpty() ? "none" : String.join(", ", names)));
  }

  private static Duration limit(Route route) {
    return Durations.min(route.timeout(), LONGEST);
  }

  /** It is neither a change nor an alarm, so that no receiver acts on it. */
  private static Event event(Settings settings) {
    return Event.builder(Event.Type.AWAKE, NAME, Path.of("/" + NAME))
        .id(Summary.TEST_ID + UUID.randomUUID())
        .time(Instant.now())
        .host(Objects.requireNonNullElseGet(settings.host(), HostName::get))
        .detail("this is a test message, and no file has changed")
        .build();
  }
}
