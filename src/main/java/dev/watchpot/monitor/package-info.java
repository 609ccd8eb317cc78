/** One watch's loop: sweep, settle, report, get bored. Internal. */
@NullMarked
package dev.watchpot.monitor;

import org.jspecify.annotations.NullMarked;
