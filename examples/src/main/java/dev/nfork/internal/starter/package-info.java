/** The {@code new} command: a standalone project, and the artifacts that it builds against. */
@NullMarked
package dev.nfork.internal.starter;

import org.jspecify.annotations.NullMarked;
