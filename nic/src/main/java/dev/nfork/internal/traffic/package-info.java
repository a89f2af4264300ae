/** Internal: ports whose frames are generated in memory, for benchmarks and simulations. */
@NullMarked
package dev.nfork.internal.traffic;

import org.jspecify.annotations.NullMarked;
