/** Holds the changes whose events are still to come, and leads them through the gates. Internal. */
@NullMarked
package dev.watchpot.watch.pending;

import org.jspecify.annotations.NullMarked;
