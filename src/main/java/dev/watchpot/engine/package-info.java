/** Wires watches to the journal, the log and the listeners. Internal. */
@NullMarked
package dev.watchpot.engine;

import org.jspecify.annotations.NullMarked;
