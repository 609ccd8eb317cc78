package dev.watchpot.engine;

import dev.watchpot.api.Watch;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.state.Retention;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an engine is to do. A reload brings a new one.
 *
 * @param written what the log and the listeners write at or below, which no watch reports
 * @param host the machine's name in events, if it is not the kernel's
 * @param packageRoot the system whose package database is read
 */
public record Plan(
    List<Watch> watches,
    List<Route> routes,
    List<Path> written,
    Retention retention,
    @Nullable String host,
    Path packageRoot) {
  /** Makes a plan that reads this system's own package database. */
  public Plan(
      List<Watch> watches,
      List<Route> routes,
      List<Path> written,
      Retention retention,
      @Nullable String host) {
    this(watches, routes, written, retention, host, Path.of("/"));
  }
}
