/** What the shipped NFs share for reading HTTP and DNS in place, with no garbage. */
@NullMarked
package dev.nfork.examples.text;

import org.jspecify.annotations.NullMarked;
