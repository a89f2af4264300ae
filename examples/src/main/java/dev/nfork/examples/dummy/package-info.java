/** A microbenchmark of transactions. */
@NullMarked
package dev.nfork.examples.dummy;

import org.jspecify.annotations.NullMarked;
