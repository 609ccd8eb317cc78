/** Flags in, exit status out. Internal. */
@NullMarked
package dev.watchpot.cli;

import org.jspecify.annotations.NullMarked;
