/** One end of a VXLAN tunnel. */
@NullMarked
package dev.nfork.examples.vxlan;

import org.jspecify.annotations.NullMarked;
