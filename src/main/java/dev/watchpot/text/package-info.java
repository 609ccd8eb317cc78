/** Names, durations, times, templates and events as text. Internal. */
@NullMarked
package dev.watchpot.text;

import org.jspecify.annotations.NullMarked;
