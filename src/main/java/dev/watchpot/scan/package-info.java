/** From a tree on disk to a snapshot, and from two snapshots to changes. Internal. */
@NullMarked
package dev.watchpot.scan;

import org.jspecify.annotations.NullMarked;
