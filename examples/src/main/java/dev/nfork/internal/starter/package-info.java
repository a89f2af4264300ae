/** The commands {@code new} and {@code upgrade}: a project, and the NFork that it builds with. */
@NullMarked
package dev.nfork.internal.starter;

import org.jspecify.annotations.NullMarked;
