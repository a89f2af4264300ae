/**
 * Running the runtime and an NF under observation. Both are loaded a second time with hooks turned
 * on, so an ordinary run pays nothing for them.
 */
@NullMarked
package dev.nfork.internal.observe;

import org.jspecify.annotations.NullMarked;
