/** A detector of SYN floods. */
@NullMarked
package dev.nfork.examples.antiddos;

import org.jspecify.annotations.NullMarked;
