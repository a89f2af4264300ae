/** Protocol identification from payload. */
@NullMarked
package dev.nfork.examples.dpi;

import org.jspecify.annotations.NullMarked;
