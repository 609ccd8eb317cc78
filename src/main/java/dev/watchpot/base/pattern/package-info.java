/** Patterns for paths. Internal. */
@NullMarked
package dev.watchpot.base.pattern;

import org.jspecify.annotations.NullMarked;
