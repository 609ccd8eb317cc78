package dev.watchpot.engine;

import dev.watchpot.api.Watch;
import dev.watchpot.delivery.Route;
import dev.watchpot.state.Retention;
import java.nio.file.Path;
import java.util.List;

/**
 * What an engine is to do. A reload brings a new one.
 *
 * @param written what the log and the listeners write at or below, which no watch reports
 */
public record Plan(
    List<Watch> watches, List<Route> routes, List<Path> written, Retention retention) {}
