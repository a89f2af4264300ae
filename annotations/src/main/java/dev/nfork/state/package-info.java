/**
 * The built-in structures for state that packet sets share. Declare one with {@link
 * dev.nfork.AggregateState}; every access is part of the handler's transaction.
 */
@NullMarked
package dev.nfork.state;

import org.jspecify.annotations.NullMarked;
