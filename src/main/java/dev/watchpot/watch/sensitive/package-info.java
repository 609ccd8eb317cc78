/** Knows the places that decide who may log in, or what runs by itself. */
@NullMarked
package dev.watchpot.watch.sensitive;

import org.jspecify.annotations.NullMarked;
