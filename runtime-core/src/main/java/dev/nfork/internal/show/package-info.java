/** Chooses rows of state by their fields, and writes them for people and as JSON. */
@NullMarked
package dev.nfork.internal.show;

import org.jspecify.annotations.NullMarked;
