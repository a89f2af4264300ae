/** Internal: the annotation processor, which validates each NF and writes its program. */
@NullMarked
package dev.nfork.internal.processor;

import org.jspecify.annotations.NullMarked;
