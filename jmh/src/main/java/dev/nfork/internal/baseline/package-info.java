/** Tables without transactions, for what the shipped NFs' logic costs without them. */
@NullMarked
package dev.nfork.internal.baseline;

import org.jspecify.annotations.NullMarked;
