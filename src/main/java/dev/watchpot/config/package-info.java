/** From files and flags to settings. Internal. */
@NullMarked
package dev.watchpot.config;

import org.jspecify.annotations.NullMarked;
