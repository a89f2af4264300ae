/**
 * Turns an observed run into a profile: what keeps the NF from scaling, on which lines, what that
 * costs, and what to change.
 */
@NullMarked
package dev.nfork.internal.profile;

import org.jspecify.annotations.NullMarked;
