/** The built-in listener types. Internal. */
@NullMarked
package dev.watchpot.listener;

import org.jspecify.annotations.NullMarked;
