/** Reads what stat cannot tell: attributes, hashes and copies. Internal. */
@NullMarked
package dev.watchpot.watch.content;

import org.jspecify.annotations.NullMarked;
