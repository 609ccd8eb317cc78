/** The one place where every part of Watchpot reports its trouble. */
@NullMarked
package dev.watchpot.base.health;

import org.jspecify.annotations.NullMarked;
