package dev.watchpot.api;

import java.util.Optional;

/**
 * What is known of a change that was made while the package manager ran.
 *
 * @param id the same for all changes of one run
 * @param action what the run did to the entry's package: {@code installed}, {@code upgraded},
 *     {@code downgraded}, {@code reinstalled} or {@code removed}
 * @param generated the kind of file, if packages' scripts make it, such as {@code alternatives}
 * @param contentMatches whether a file has the content that its package records, whatever its mode
 * @param modeConfirmed whether a setuid or setgid file is known to have this mode in its package
 */
public record PackageRun(
    String id,
    Optional<String> action,
    Optional<String> generated,
    boolean contentMatches,
    boolean modeConfirmed) {}
