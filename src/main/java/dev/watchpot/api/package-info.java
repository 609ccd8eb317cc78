/** Watches, events, listeners and the plugin interface. Public API. */
@NullMarked
package dev.watchpot.api;

import org.jspecify.annotations.NullMarked;
