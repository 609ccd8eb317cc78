/** Gets events to listeners: in order, within a time limit, with retries. Internal. */
@NullMarked
package dev.watchpot.delivery;

import org.jspecify.annotations.NullMarked;
