/** Internal: what the packet-set tables and the shared maps hash with. */
@NullMarked
package dev.nfork.internal.hash;

import org.jspecify.annotations.NullMarked;
