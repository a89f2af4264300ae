/** Internal: turns the model of an NF into its generated source file. */
@NullMarked
package dev.nfork.internal.processor.write;

import org.jspecify.annotations.NullMarked;
