/**
 * Many virtual cores on one thread, which run the real workers and are interleaved at every access
 * to shared memory. A seed decides all.
 */
@NullMarked
package dev.nfork.internal.sim;

import org.jspecify.annotations.NullMarked;
