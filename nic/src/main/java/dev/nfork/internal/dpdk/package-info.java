/** Internal: live ports, on DPDK's shared libraries called through FFM. */
@NullMarked
package dev.nfork.internal.dpdk;

import org.jspecify.annotations.NullMarked;
