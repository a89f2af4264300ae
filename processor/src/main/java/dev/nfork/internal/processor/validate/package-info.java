/** Internal: the rules for an NF's declarations, one per class. */
@NullMarked
package dev.nfork.internal.processor.validate;

import org.jspecify.annotations.NullMarked;
