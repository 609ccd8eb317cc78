package dev.watchpot;

import static java.time.Duration.ofMinutes;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.engine.Engine;
import dev.watchpot.engine.EventLog;
import dev.watchpot.engine.Plan;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Retention;
import dev.watchpot.state.Selection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.io.monitor.FileAlterationListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watchpot inside your program.
 *
 * <pre>{@code
 * var watch = Watch.of(Path.of("app.conf")).boredAfter(Duration.ofMinutes(1)).build();
 * try (var watchpot = Watchpot.start(watch, event -> System.out.println(event))) {
 *   watchpot.await();
 * }
 * }</pre>
 *
 * <p>It keeps the JVM alive until every watch has stopped as bored, or it is closed.
 */
public final class Watchpot implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Watchpot.class);

  private static final Duration NO_LIMIT = Duration.ofNanos(Long.MAX_VALUE);

  private final Engine engine;

  private final Thread keeper = new Thread(this::keep, "watchpot");
  private volatile @Nullable IllegalStateException failure;

  private Watchpot(Builder builder) throws IOException, InterruptedException {
    engine =
        new Engine(
            builder.stateDir,
            EventLog.NONE,
            false,
            new Health(Timekeeper.system()),
            Timekeeper.system());

    try {
      engine.apply(
          new Plan(
              List.copyOf(builder.watches.values()),
              List.copyOf(builder.routes.values()),
              List.of(),
              Retention.DEFAULT,
              null));
      keeper.start();
      engine.awaitWatching(NO_LIMIT);
    } catch (IOException | InterruptedException | RuntimeException e) {
      engine.close();
      throw e;
    }
  }

  /** Starts one watch whose change events go to {@code listener}, as {@link Builder#start} does. */
  public static Watchpot start(Watch watch, Listener listener)
      throws IOException, InterruptedException {
    return builder().watch(watch).listener("listener", Event.Type.changes(), listener).start();
  }

  /** Returns a builder, for several watches or listeners, other events, or saved state. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Adapts a listener written for commons-io. A move reaches it as a deletion and a creation, and
   * {@code onStart} and {@code onStop} are not called.
   */
  public static Listener adapt(FileAlterationListener listener) {
    return new CommonsIoAdapter(requireNonNull(listener, "listener"));
  }

  /**
   * Waits until every watch has stopped as bored and its events are delivered, or this is closed.
   *
   * @throws IllegalStateException if a watch has failed, as it does without memory
   */
  public void await() throws InterruptedException {
    await(NO_LIMIT);
  }

  /**
   * Waits as {@link #await()} does, but no longer than {@code timeout}. Returns false if it is
   * still running then.
   */
  public boolean await(Duration timeout) throws InterruptedException {
    NANOSECONDS.timedJoin(keeper, Durations.nanos(requireNonNull(timeout, "timeout")));
    throwFailure();
    return !keeper.isAlive();
  }

  /**
   * Looks for changes now. It returns when all changes so far have reached the listeners, or are
   * held back by a setting such as {@link Watch.Builder#settle}.
   *
   * @throws IllegalStateException if a watch has failed, or if a listener calls this, since it
   *     would wait for itself
   */
  public void sweep() throws InterruptedException {
    if (engine.isListenerThread()) {
      throw new IllegalStateException(
          "a listener cannot call sweep(), since it would wait for itself");
    }
    engine.sweep();
    throwFailure();
  }

  private void throwFailure() {
    if (failure != null) {
      throw failure;
    }
  }

  /** Stops watching, and gives a running listener a few seconds. A listener may call this too. */
  @Override
  public void close() {
    if (engine.isListenerThread()) {
      new Thread(engine::close, "watchpot-close").start();
    } else {
      engine.close();
    }
  }

  private void keep() {
    try (engine) {
      engine.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (IllegalStateException e) {
      LOG.error("watching has ended", e);
      failure = e;
    }
  }

  /** Collects watches and listeners. A name given twice is an {@link IllegalArgumentException}. */
  public static final class Builder {
    private static final Duration TIMEOUT = ofMinutes(10);

    private final Map<String, Watch> watches = new LinkedHashMap<>();
    private final Map<String, Route> routes = new LinkedHashMap<>();
    private @Nullable Path stateDir;

    private Builder() {}

    /** Adds a watch. */
    public Builder watch(Watch watch) {
      add(watches, "watch", watch.name(), watch);
      return this;
    }

    /**
     * Adds a listener for these types of event. It gets each event once, with ten minutes for it; a
     * {@link BatchListener} gets all that are waiting. Saved state knows it by its name.
     */
    public Builder listener(String name, Set<Event.Type> types, Listener listener) {
      requireNonNull(listener, "listener");
      var selection = new Selection(Set.of(), Set.copyOf(types));
      boolean perBatch = listener instanceof BatchListener;
      add(
          routes,
          "listener",
          name,
          new Route(name, listener, selection, perBatch, TIMEOUT, Duration.ZERO));
      return this;
    }

    /** Saves state in this folder, so that the next start reports what changed meanwhile. */
    public Builder stateDir(Path folder) {
      stateDir = folder.toAbsolutePath().normalize();
      return this;
    }

    /**
     * Starts, and returns after the first sweeps: every change from then on is reported.
     *
     * @throws IOException if the state folder cannot be used
     * @throws IllegalArgumentException if there is no watch, or a watched path is a malformed
     *     pattern
     */
    public Watchpot start() throws IOException, InterruptedException {
      if (watches.isEmpty()) {
        throw new IllegalArgumentException("there is nothing to watch; add a watch");
      }
      return new Watchpot(this);
    }

    private static <T> void add(Map<String, T> named, String what, String name, T value) {
      if (name.isBlank() || named.putIfAbsent(name, value) != null) {
        throw new IllegalArgumentException(
            "each " + what + " needs a name of its own, not '" + name + "'");
      }
    }
  }
}
