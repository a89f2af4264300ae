/** Internal: the command line of every NF jar. */
@NullMarked
package dev.nfork.internal.launcher;

import org.jspecify.annotations.NullMarked;
