/** A port-scan detector. */
@NullMarked
package dev.nfork.examples.portscan;

import org.jspecify.annotations.NullMarked;
