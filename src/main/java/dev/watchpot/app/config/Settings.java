package dev.watchpot.app.config;

import dev.watchpot.api.Watch;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.state.Retention;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a config file, or the flags of {@code watch}, say.
 *
 * @param effective the same as YAML, with the defaults filled in and the secrets masked
 */
public record Settings(
    @Nullable Path stateDir,
    @Nullable InetSocketAddress metrics,
    LogSettings log,
    List<Watch> watches,
    List<Route> routes,
    List<Path> outputs,
    Retention retention,
    @Nullable String host,
    Path packageRoot,
    String effective,
    List<String> warnings,
    ConfigPositions places) {}
