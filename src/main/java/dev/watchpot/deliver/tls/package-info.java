/** The certificates that a listener trusts. Internal. */
@NullMarked
package dev.watchpot.deliver.tls;

import org.jspecify.annotations.NullMarked;
