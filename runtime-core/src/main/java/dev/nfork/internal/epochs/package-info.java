/**
 * Cuts a run into short epochs, and gathers what each has changed. Every cut is a state that the
 * serial run passed through.
 */
@NullMarked
package dev.nfork.internal.epochs;

import org.jspecify.annotations.NullMarked;
