/** Life as a service: the log, signals, reloads, systemd and metrics. Internal. */
@NullMarked
package dev.watchpot.daemon;

import org.jspecify.annotations.NullMarked;
