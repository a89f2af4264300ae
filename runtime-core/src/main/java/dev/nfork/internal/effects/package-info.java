/** Internal: what handlers do to the outside world, held back until they commit. */
@NullMarked
package dev.nfork.internal.effects;

import org.jspecify.annotations.NullMarked;
