/** The forms of an event: text, JSON and templates. Internal. */
@NullMarked
package dev.watchpot.format;

import org.jspecify.annotations.NullMarked;
