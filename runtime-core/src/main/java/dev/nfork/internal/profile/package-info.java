/**
 * Turns the aborts of an observed run into a profile: which lines conflict, why, and what to
 * change.
 */
@NullMarked
package dev.nfork.internal.profile;

import org.jspecify.annotations.NullMarked;
