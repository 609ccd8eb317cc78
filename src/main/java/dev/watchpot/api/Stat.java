package dev.watchpot.api;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What an entry looked like at one moment.
 *
 * @param mode the permission bits, with setuid, setgid and sticky
 * @param sha256 a file's hash in hex, if its content was read
 * @param target where a link points
 */
public record Stat(
    long size,
    Instant mtime,
    Instant ctime,
    int mode,
    long uid,
    long gid,
    @Nullable String sha256,
    @Nullable String target) {}
