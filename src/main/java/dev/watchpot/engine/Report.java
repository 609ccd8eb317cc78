package dev.watchpot.engine;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.watch.content.Hasher;
import dev.watchpot.watch.monitor.Monitor;
import dev.watchpot.watch.pending.PendingChanges;
import dev.watchpot.watch.planned.Window;
import dev.watchpot.watch.scope.Scope;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How an engine stands at one moment.
 *
 * @param incompleteBy for each watch with who, the changes whose writers were not all seen
 * @param windows the open windows of planned work
 */
public record Report(
    List<OfWatch> watches,
    List<Courier.Status> listeners,
    Map<String, Long> incompleteBy,
    List<Window> windows) {
  /**
   * One watch.
   *
   * @param interval the one in effect
   * @param silence how long it has been at work without a sign of life
   * @param held a live view of the paths whose events are still to come
   * @param stage how far its latest sweep has come
   */
  public record OfWatch(
      Watch watch,
      Scope scope,
      State state,
      Monitor.Status status,
      Duration interval,
      Duration silence,
      Map<Event.Type, Long> events,
      @Nullable Instant lastChange,
      PendingChanges held,
      Optional<String> stage,
      List<Hasher.Progress> hashing) {
    public String name() {
      return watch.name();
    }
  }

  /** Where a watch is in its life. */
  public enum State {
    STARTING,
    WATCHING,
    BORED,
    /** The disk is too full for more events. */
    PAUSED,
    STOPPED
  }
}
