/** The front door for programs that embed Watchpot. Public API. */
@NullMarked
package dev.watchpot;

import org.jspecify.annotations.NullMarked;
