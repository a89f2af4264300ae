/** Internal: the loop that each core runs, and the run that starts and ends them all. */
@NullMarked
package dev.nfork.internal.worker;

import org.jspecify.annotations.NullMarked;
