/** Internal: what generated code implements, and what the runtime gives it. */
@NullMarked
package dev.nfork.internal.program;

import org.jspecify.annotations.NullMarked;
