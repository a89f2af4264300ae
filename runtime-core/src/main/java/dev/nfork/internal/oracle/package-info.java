/**
 * Checks a run against the guarantees: it replays the run's transactions one at a time, in the
 * order in which they committed, and compares all that they did.
 */
@NullMarked
package dev.nfork.internal.oracle;

import org.jspecify.annotations.NullMarked;
