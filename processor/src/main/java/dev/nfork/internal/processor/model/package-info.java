/** Internal: an NF's declarations as found in the source, and as records once valid. */
@NullMarked
package dev.nfork.internal.processor.model;

import org.jspecify.annotations.NullMarked;
