/** Internal: the storage behind holders, where the runtime attaches them to off-heap state. */
@NullMarked
package dev.nfork.internal.holder;

import org.jspecify.annotations.NullMarked;
