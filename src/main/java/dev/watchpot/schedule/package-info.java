/** Timers on a replaceable, monotonic clock. Public API, and useful alone. */
@NullMarked
package dev.watchpot.schedule;

import org.jspecify.annotations.NullMarked;
