/** Internal: the {@code demo} command. */
@NullMarked
package dev.nfork.internal.demo;

import org.jspecify.annotations.NullMarked;
