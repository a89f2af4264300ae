/**
 * Internal: transactions over off-heap records. The protocol is in {@link
 * dev.nfork.internal.tx.Transaction}.
 */
@NullMarked
package dev.nfork.internal.tx;

import org.jspecify.annotations.NullMarked;
