/** Internal: what makes the JIT compile the packet path well, and the same on every launch. */
@NullMarked
package dev.nfork.internal.jit;

import org.jspecify.annotations.NullMarked;
