/** State that outlives its process: its format, and saving and restoring it. */
@NullMarked
package dev.nfork.internal.stored;

import org.jspecify.annotations.NullMarked;
